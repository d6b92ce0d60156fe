namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Takes the fields of a line one by one. Spaces part them, and quotes hold one together.</summary>
internal ref struct LogFields(ReadOnlySpan<char> line)
{
    private ReadOnlySpan<char> rest = line.TrimStart(' ');

    public readonly bool IsEmpty => rest.IsEmpty;

    /// <summary>Whether the next field is in quotes.</summary>
    public readonly bool IsAtQuote => rest is ['"', ..];

    /// <summary>The place of the first quote that no backslash escapes, or -1.</summary>
    public static int IndexOfQuote(ReadOnlySpan<char> text)
    {
        var index = 0;
        while (index < text.Length && text[index..].IndexOfAny('"', '\\') is var found and >= 0)
        {
            index += found;
            if (text[index] == '"')
            {
                return index;
            }

            index += 2;
        }

        return -1;
    }

    /// <summary>
    /// The next field without its quotes. It is empty after the last, and for a quote that never ends.
    /// </summary>
    public ReadOnlySpan<char> Next()
    {
        var field = rest;
        if (IsAtQuote)
        {
            var length = IndexOfQuote(rest[1..]);
            field = length < 0 ? [] : rest.Slice(1, length);
            rest = length < 0 ? [] : rest[(length + 2)..];
        }
        else if (rest.IndexOf(' ') is var space and >= 0)
        {
            field = rest[..space];
            rest = rest[space..];
        }
        else
        {
            rest = [];
        }

        rest = rest.TrimStart(' ');
        return field;
    }

    public void Skip(int count)
    {
        for (var skipped = 0; skipped < count; skipped++)
        {
            Next();
        }
    }
}
