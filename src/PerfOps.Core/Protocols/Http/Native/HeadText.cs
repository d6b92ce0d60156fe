namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Reads the bytes of a reply's head. The framework's methods for this are generic, so they cannot be compiled ahead of
/// time, and run slowly through the first seconds of a run.
/// </summary>
internal static class HeadText
{
    private static readonly bool[] IsNameCharacter =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(code => char.IsAsciiLetterOrDigit((char)code) || "!#$%&'*+-.^_`|~".Contains((char)code)),
    ];

    /// <summary>Whether a list, parted by commas, holds a word in either letter case.</summary>
    public static bool Has(ReadOnlySpan<byte> list, ReadOnlySpan<byte> word)
    {
        while (list.Length >= word.Length)
        {
            var comma = list.IndexOf((byte)',');
            if (Is(TrimBlanks(comma < 0 ? list : list[..comma]), word))
            {
                return true;
            }

            list = comma < 0 ? [] : list[(comma + 1)..];
        }

        return false;
    }

    /// <param name="word">Lower-case letters and hyphens.</param>
    public static bool Is(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word)
    {
        if (text.Length != word.Length)
        {
            return false;
        }

        for (var index = 0; index < text.Length; index++)
        {
            if (text[index] != word[index] && (text[index] + ('a' - 'A') != word[index] || word[index] == '-'))
            {
                return false;
            }
        }

        return true;
    }

    public static ReadOnlySpan<byte> TrimBlanks(ReadOnlySpan<byte> text)
    {
        var start = 0;
        var end = text.Length;
        while (start < end && text[start] is (byte)' ' or (byte)'\t')
        {
            start++;
        }

        while (end > start && text[end - 1] is (byte)' ' or (byte)'\t')
        {
            end--;
        }

        return text[start..end];
    }

    /// <returns>-1 unless the text is nothing but digits.</returns>
    public static long ReadNumber(ReadOnlySpan<byte> text)
    {
        long number = text.IsEmpty ? -1 : 0;
        foreach (var digit in text)
        {
            if (digit is < (byte)'0' or > (byte)'9' || number >= long.MaxValue / 10)
            {
                return -1;
            }

            number = (number * 10) + digit - '0';
        }

        return number;
    }

    /// <param name="value">With the blanks round it.</param>
    public static bool TrySplitHeader(
        ReadOnlySpan<byte> line,
        out ReadOnlySpan<byte> name,
        out ReadOnlySpan<byte> value
    )
    {
        var isNameCharacter = IsNameCharacter;
        var at = 0;
        while (at < line.Length && isNameCharacter[line[at]])
        {
            at++;
        }

        name = line[..at];
        while (at < line.Length && line[at] == ' ')
        {
            at++;
        }

        var hasColon = at < line.Length && line[at] == ':';
        value = hasColon ? line[(at + 1)..] : [];
        return hasColon && !name.IsEmpty;
    }
}
