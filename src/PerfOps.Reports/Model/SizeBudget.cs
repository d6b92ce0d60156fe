using System.Text;

namespace PerfOps.Reports.Model;

/// <summary>Shortens a text to a number of UTF-8 bytes.</summary>
internal static class SizeBudget
{
    /// <summary>The largest count, up to the most, whose text fits; the text of none if not even that does.</summary>
    public static string Fit(int most, int bytes, Func<int, string> render)
    {
        var low = 0;
        var high = most;
        for (var count = most; low < high; count = (low + high + 1) / 2)
        {
            if (Encoding.UTF8.GetByteCount(render(count)) <= bytes)
            {
                low = count;
            }
            else
            {
                high = count - 1;
            }
        }

        return render(low);
    }

    /// <summary>The text if it fits, and else its start with the ending. No character is split.</summary>
    public static string Cut(string text, int bytes, string ending = "...")
    {
        if (Encoding.UTF8.GetByteCount(text) <= bytes)
        {
            return text;
        }

        var room = bytes - Encoding.UTF8.GetByteCount(ending);
        var start = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            room -= rune.Utf8SequenceLength;
            if (room < 0)
            {
                break;
            }

            start.Append(rune.ToString());
        }

        return start + ending;
    }
}
