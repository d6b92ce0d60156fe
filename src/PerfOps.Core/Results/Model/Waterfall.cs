namespace PerfOps.Results;

/// <summary>The spans of one request, in the order of their starts.</summary>
/// <param name="Omitted">How many further spans it had.</param>
internal sealed record Waterfall(double Ms, IReadOnlyList<WaterfallBar> Bars, int Omitted);
