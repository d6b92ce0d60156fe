namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>A table with a request on each line, as Application Insights and Log Analytics export one.</summary>
internal sealed partial class CsvLayout(FieldNames names) : ILogLayout
{
    private const int MaxHeaderLength = 1 << 15;

    private readonly NamedFields fields = new();
    private string? header;
    private LogField[] columns = [];
    private LogField? unit;
    private char separator;

    public string? Assumption => fields.Assumption;

    public bool TakeHeading(ReadOnlySpan<char> line) =>
        line is ['#', ..] or ['s', 'e', 'p', '=', _]
        || (header is null ? TakeHeader(line) : line.SequenceEqual(header));

    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        fields.BeginLine();
        fields.NoteUnit(unit);
        var rest = line;
        for (var index = 0; index < columns.Length; index++)
        {
            var column = columns[index];
            var length = CellLength(rest, separator);
            var isLast = length == rest.Length;
            if (isLast && index < columns.Length - 1)
            {
                return false;
            }

            if (column != LogField.Other && Unquoted(rest[..length]) is [_, ..] cell)
            {
                fields.Take(column, WithDecimalPoint(column, cell), ref request);
            }

            rest = isLast ? [] : rest[(length + 1)..];
        }

        return fields.EndLine(ref request);
    }

    private static int CellLength(ReadOnlySpan<char> rest, char separator)
    {
        var isQuoted = false;
        for (var index = 0; index < rest.Length; index++)
        {
            isQuoted ^= rest[index] == '"' && rest[0] == '"';
            if (rest[index] == separator && !isQuoted)
            {
                return index;
            }
        }

        return rest.Length;
    }

    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) =>
        cell.Trim() is ['"', .. var inner, '"']
            ? inner.Contains('"')
                ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
                : inner
            : cell.Trim();

    // A spreadsheet parts its cells with semicolons where a comma is the decimal sign.
    private ReadOnlySpan<char> WithDecimalPoint(LogField column, ReadOnlySpan<char> cell) =>
        separator == ';' && FieldNames.RoleOf(column) == LogField.Duration && cell.Contains(',')
            ? cell.ToString().Replace(".", "", StringComparison.Ordinal).Replace(',', '.')
            : cell;

    // The logs of load tools name a URL and a status too, and are told apart by lacking a duration of these names.
    private bool TakeHeader(ReadOnlySpan<char> line)
    {
        var text = line[..Math.Min(line.Length, MaxHeaderLength)].ToString();
        var mark = ",;\t".MaxBy(candidate => text.Count(letter => letter == candidate));
        var cells = new List<string>();
        for (var start = 0; start <= text.Length;)
        {
            var length = CellLength(text.AsSpan(start), mark);
            var cell = Unquoted(text.AsSpan(start, length)).ToString();
            cells.Add(names.Of(cell) == LogField.Other ? Suffix().Replace(cell, "") : cell);
            start += length + 1;
        }

        LogField[] found = [.. cells.Select(cell => names.Of(cell))];
        var roles = found.Select(FieldNames.RoleOf).ToHashSet();
        var isTimed = roles.Contains(LogField.Duration) || names.Stated.Count > 0;
        if (!isTimed || !roles.Contains(LogField.Status) || !roles.Contains(LogField.Target))
        {
            return false;
        }

        header = line.ToString();
        columns = found;
        separator = mark;
        unit = cells.Select(cell => FieldNames.UnitToldBy(cell)).FirstOrDefault(told => told is not null);
        return true;
    }

    // The portal adds a time's zone to its name, and the table AzureDiagnostics adds each column's type.
    [GeneratedRegex(@"( \[[^\]]*\]|_[sdt])\z")]
    private static partial Regex Suffix();
}
