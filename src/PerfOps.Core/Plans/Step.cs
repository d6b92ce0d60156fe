namespace PerfOps.Plans;

/// <summary>What every kind of step has.</summary>
/// <param name="Identity">What makes this the same step in another run: no origin, no header and no secret.</param>
internal abstract record Step(string Name, string Identity)
{
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    public ThinkTime ThinkTime { get; init; }

    public OnFailure OnFailure { get; init; }

    public int Retries { get; init; }

    /// <summary>Only the name, since the rest may hold secrets.</summary>
    public sealed override string ToString() => Name;
}
