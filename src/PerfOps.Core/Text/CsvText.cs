namespace PerfOps.Text;

/// <summary>Keeps a user's text as text in a cell of CSV.</summary>
internal static class CsvText
{
    /// <summary>Whether a spreadsheet would take it for a formula, quoted or not.</summary>
    public static bool IsFormula(ReadOnlySpan<char> text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..];

    public static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
