namespace PerfOps.Parsing;

/// <summary>
/// Compares the names of columns as people retype them: in any case, and with any marks between words.
/// </summary>
internal sealed class ColumnNames : IEqualityComparer<string>
{
    public static ColumnNames Comparer { get; } = new();

    public bool Equals(string? x, string? y) =>
        x is null || y is null ? x == y : Bare(x).Equals(Bare(y), StringComparison.OrdinalIgnoreCase);

    public int GetHashCode(string obj) => Bare(obj).GetHashCode(StringComparison.OrdinalIgnoreCase);

    private static string Bare(string name) =>
        name.AsSpan().ContainsAny(" _-\u00A0")
            ? string.Concat(name.Where(letter => letter is not (' ' or '_' or '-' or '\u00A0')))
            : name;
}
