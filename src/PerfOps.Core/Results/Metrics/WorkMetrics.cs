using System.Text.RegularExpressions;

namespace PerfOps.Results;

/// <summary>The metrics that tracing and profiling give. They are stored as a script's own are.</summary>
internal static partial class WorkMetrics
{
    public const string Queries = "queries";
    public const string Calls = "calls";
    public const string Allocated = "allocated_per_request";

    public static readonly string[] Counts = [Queries, Calls];
    public static readonly string[] All = [.. Counts, Allocated];

    public static bool IsCount(string? name) => Counts.Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a rule or a metric's name is about one of the counts, or a statistic of one.</summary>
    public static bool NamesCount(string text) => CountName().IsMatch(text);

    public static bool NamesAllocation(string text) => text.Contains(Allocated, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"(^|:)\s*(queries|calls)(_[\w.]+)?\b[^:]*\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex CountName();
}
