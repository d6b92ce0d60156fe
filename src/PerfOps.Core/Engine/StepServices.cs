using System.Collections.Concurrent;

namespace PerfOps.Engine;

/// <summary>What the rigs of one run share.</summary>
/// <param name="ClockOffset">What to add to this machine's clock to get the one that all hosts of the run go by.</param>
internal sealed record StepServices(TimeProvider Time, Func<string, string> Redact, TimeSpan ClockOffset = default)
{
    /// <summary>The things on the target that one of them has made.</summary>
    public ConcurrentDictionary<string, bool> Made { get; } = new();
}
