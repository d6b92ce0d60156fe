using System.Text.Json;

namespace PerfOps.Results;

/// <summary>
/// The parameter that says how much work a timed call did. Timings of different sizes are neither pooled nor compared.
/// </summary>
internal static class SampleSizes
{
    public const string Parameter = "sample_size";

    /// <summary>Null when the series states none.</summary>
    public static string? Of(SeriesSummary series) =>
        series.Parameters is { ValueKind: JsonValueKind.Object } table && table.TryGetProperty(Parameter, out var size)
            ? size.ToString()
            : null;

    /// <summary>The series' name with its size, whether or not its own file had to tell it from other sizes.</summary>
    public static string FullName(SeriesSummary series) =>
        Of(series) is { } size && !series.Name.EndsWith(Suffix(size), StringComparison.Ordinal)
            ? series.Name + Suffix(size)
            : series.Name;

    /// <summary>Names the series of a file. Only a name that comes with several sizes has the size added.</summary>
    public static Func<string, string?, string> Namer(IEnumerable<(string Name, string? Size)> all)
    {
        var sizeCounts = all.Distinct().CountBy(one => one.Name).ToDictionary();
        return (name, size) => size is not null && sizeCounts[name] > 1 ? name + Suffix(size) : name;
    }

    private static string Suffix(string size) => $" [{Parameter}={size}]";
}
