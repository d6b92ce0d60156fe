using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Scripts;

namespace PerfOps.Protocols;

/// <summary>The protocols that need no library beyond the core. A new one adds its kind of step here.</summary>
internal static class ProtocolList
{
    public static IReadOnlyList<IStepKind> StepKinds { get; } = [new HttpStepKind(), new ScriptStepKind()];
}
