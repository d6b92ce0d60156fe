namespace PerfOps.Results;

/// <summary>One independent run: when and where it ran, what it asked for and what it achieved.</summary>
public sealed class RunRow
{
    private readonly Run run;
    private readonly SeriesRow total;

    internal RunRow(int number, Run run)
    {
        Number = number;
        this.run = run;
        total = new SeriesRow(SeriesSummary.Total([run]));
    }

    public int Number { get; }

    public RunStatus Status => run.AbortReason is null ? RunStatus.Completed : RunStatus.Aborted;

    public DateTimeOffset? StartedAt => run.StartedAt;

    public double? DurationSeconds => run.Seconds;

    public long? Count => total.Count;

    public long? WarmUpCount => run.Iterations?.WarmUpRequests;

    public double? ErrorPercent => total.ErrorPercent;

    public double? Rps => total.Rps;

    public double? P50Ms => total.P50Ms;

    public double? P95Ms => total.P95Ms;

    public double? P99Ms => total.P99Ms;

    /// <summary>The share of its time for which other work disturbed the machine that made the load.</summary>
    public double? DisturbedPercent => run.Runner?.DisturbedPercent;

    public string? Target => run.Workload?.Target;

    public string? Load => run.Workload?.Description;

    public string? PlanFingerprint => run.Workload?.Fingerprint;

    public string? Engine => run.Engine;

    public long? Seed => run.Seed;

    public string? Commit => run.Environment.Commit;

    public string? Branch => run.Environment.Branch;

    public string? Host => run.Environment.Host;

    public string? OperatingSystem => run.Environment.OperatingSystem;

    public string? Architecture => run.Environment.Architecture;

    public string? Processor => run.Environment.Processor;

    public int? Cores => run.Environment.Cores;

    public long? MemoryBytes => run.Environment.MemoryBytes;

    public double? Score => run.Environment.Score;

    public string? PerfOpsVersion => run.Environment.PerfOpsVersion;

    public override string ToString() => $"run {Number}";
}
