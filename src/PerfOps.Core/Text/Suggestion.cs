namespace PerfOps.Text;

/// <summary>Finds the word that the user probably meant.</summary>
internal static class Suggestion
{
    private const int LongestWord = 100;

    /// <summary>"Did you mean 'x'?" when one word is close, and otherwise a list of the choices.</summary>
    public static string For(string typed, IEnumerable<string> choices)
    {
        var words = choices.ToList();
        var closest = typed.Length > LongestWord ? null : words.MinBy(word => Distance(typed, word));
        if (closest is not null && Distance(typed, closest) <= Math.Max(1, Math.Min(typed.Length, closest.Length) / 3))
        {
            return $"Did you mean '{closest}'?";
        }

        return $"Use one of: {string.Join(", ", words.Take(25))}{(words.Count > 25 ? ", ..." : ".")}";
    }

    // Edits of one letter, or swaps of two neighbours, whatever their case.
    private static int Distance(string typed, string word)
    {
        var (left, right) = (typed.ToUpperInvariant(), word.ToUpperInvariant());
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
