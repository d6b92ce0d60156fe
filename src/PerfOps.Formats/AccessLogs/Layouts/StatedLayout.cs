namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>A layout that the user has stated: fields, each of which runs up to the text that follows it.</summary>
/// <param name="prefix">The text before the first field.</param>
internal sealed class StatedLayout(string prefix, IReadOnlyList<StatedField> fields) : ILogLayout
{
    private readonly StatedField[] fields = [.. fields];

    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        if (!line.StartsWith(prefix))
        {
            return false;
        }

        line = line[prefix.Length..];
        var hasStatus = false;
        foreach (var field in fields)
        {
            var length = LengthOf(field, line);
            if (length < 0)
            {
                return false;
            }

            var text = line[..length];
            if (field.StartsWithHost)
            {
                text = text[Math.Max(0, text.IndexOf('/'))..];
            }

            hasStatus |= LogFieldReader.Read(field.Holds, text, ref request);
            line = line[(length + field.Following.Length)..];
        }

        return hasStatus;
    }

    /// <returns>-1 when the text that should follow the field is not there.</returns>
    private static int LengthOf(StatedField field, ReadOnlySpan<char> line)
    {
        if (field.Following.Length == 0)
        {
            return line.Length;
        }

        var spaces = field.Following == " " ? field.Spaces : 0;
        var index = 0;
        while (line[index..].IndexOf(field.Following) is var found and >= 0)
        {
            index += found;
            if (!ContinuesAt(field, line, index))
            {
                if (spaces == 0)
                {
                    return index;
                }

                spaces--;
            }

            index++;
        }

        return -1;
    }

    // An escaped quote ends no field, nor does the space in a list such as "10.0.0.1, 10.0.0.2".
    private static bool ContinuesAt(StatedField field, ReadOnlySpan<char> line, int index) =>
        line[index] == '"'
            ? (index - line[..index].TrimEnd('\\').Length) % 2 == 1
            : field is { Holds: LogField.Other, Following: " " } && line[..index] is [.., ','];
}
