namespace PerfOps.Text;

/// <summary>Finds the word that the user probably meant.</summary>
internal static class Suggestion
{
    private const int MaxWordLength = 100;

    /// <summary>"Did you mean 'x'?" when one word is close, and otherwise a list of the choices.</summary>
    public static string For(string typed, IEnumerable<string> choices)
    {
        var words = choices.ToList();
        return Closest(typed, words) is { } closest
            ? $"Did you mean '{closest}'?"
            : $"Use one of: {string.Join(", ", words.Take(40))}{(words.Count > 40 ? ", ..." : ".")}";
    }

    /// <summary>The choice that is only a slip away, if there is one.</summary>
    public static string? Closest(string typed, IEnumerable<string> choices)
    {
        var closest = typed.Length > MaxWordLength ? null : choices.MinBy(word => Distance(typed, word));
        return
            closest is not null && Distance(typed, closest) <= Math.Max(1, Math.Min(typed.Length, closest.Length) / 3)
            ? closest
            : null;
    }

    // Edits of one letter, or swaps of two neighbours, whatever their case.
    private static int Distance(string typed, string word)
    {
        var left = typed.ToUpperInvariant();
        var right = word.ToUpperInvariant();
        var cost = new int[left.Length + 1, right.Length + 1];
        for (var i = 0; i <= left.Length; i++)
        {
            for (var j = 0; j <= right.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var replace = cost[i - 1, j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(replace, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[left.Length, right.Length];
    }
}
