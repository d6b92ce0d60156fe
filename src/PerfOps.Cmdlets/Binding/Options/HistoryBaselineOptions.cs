namespace PerfOps.Binding.Options;

/// <summary>The parameters that pick a baseline's runs from a history.</summary>
/// <param name="Last">How many of the latest good runs.</param>
internal sealed record HistoryBaselineOptions(int? Last = null, string? Branch = null)
{
    public const int MaxRuns = 1000;
}
