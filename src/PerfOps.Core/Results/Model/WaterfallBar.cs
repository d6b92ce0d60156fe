namespace PerfOps.Results;

/// <summary>One span of a <see cref="Waterfall"/>.</summary>
/// <param name="StartMs">From the start of the request in the service.</param>
internal sealed record WaterfallBar(WorkKind Kind, string Name, double StartMs, double Ms);
