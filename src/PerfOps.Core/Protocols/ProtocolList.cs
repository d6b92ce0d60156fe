using PerfOps.Plans.Readers;
using PerfOps.Protocols.Grpc;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Scripts;
using PerfOps.Protocols.Sse;
using PerfOps.Protocols.WebSockets;

namespace PerfOps.Protocols;

/// <summary>The protocols of the core. A new one adds its kind of step here.</summary>
internal static class ProtocolList
{
    public static IReadOnlyList<IStepKind> StepKinds { get; } =
    [new HttpStepKind(), new WebSocketStepKind(), new SseStepKind(), new GrpcStepKind(), new ScriptStepKind()];
}
