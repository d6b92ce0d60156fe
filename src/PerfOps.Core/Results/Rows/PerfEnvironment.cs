namespace PerfOps.Results;

/// <summary>This machine and checkout, as results record them.</summary>
public sealed class PerfEnvironment
{
    private readonly RunEnvironment machine;

    internal PerfEnvironment(RunEnvironment machine) => this.machine = machine;

    public string? Host => machine.Host;

    public string? OperatingSystem => machine.OperatingSystem;

    public string? Architecture => machine.Architecture;

    public string? Processor => machine.Processor;

    public int? Cores => machine.Cores;

    public long? MemoryBytes => machine.MemoryBytes;

    /// <summary>The speed of one core. Work that takes 1 s at score 2 takes about 4 s at score 0.5.</summary>
    public double? Score => machine.Score;

    public string? Commit => machine.Commit;

    public string? Branch => machine.Branch;

    public string? PerfOpsVersion => machine.PerfOpsVersion;

    public override string ToString() => $"{Host}: {machine.Hardware}";
}
