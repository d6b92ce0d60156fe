using PerfOps.Engine.Executors;

namespace PerfOps.Protocols.Http.Native;

/// <summary>One user of the closed model.</summary>
internal sealed class Visitor(int number, IEnumerator<ActiveInterval> shifts)
{
    public int Number => number;

    public IEnumerator<ActiveInterval> Shifts => shifts;

    /// <summary>When its latest request was planned to start.</summary>
    public TimeSpan Planned { get; set; }

    /// <summary>What it sends, with its cookies; null before its first request.</summary>
    public byte[]? Request { get; set; }
}
