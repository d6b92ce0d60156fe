using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Checks;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Streams;

namespace PerfOps.Protocols.Sse;

/// <summary>Reads a step that receives server-sent events.</summary>
internal sealed class SseStepKind : IStepKind
{
    private static readonly ReplyKind Events = RequestReader.Replies with
    {
        Noun = "an event",
        Parts = PartSelector.Known,
        HasCookies = false,
    };

    public string Key => "Sse";

    public IReadOnlyList<string> OptionalKeys { get; } = [.. RequestReader.Keys, .. StreamLimits.Keys];

    public Step Read(Fields step, PlanContext context, VariableScope variables)
    {
        var reader = new RequestReader(context, step, step.Required(Key));
        var request = reader.Read(variables);
        request.Checks = new ReplyChecksReader(context, Events).Read(step, variables);
        var limits = StreamLimits.Read(step, context.Diagnostics);
        var identity = reader.Identity($"SSE {request.Method} {limits.Identity(request.Checks)}", request.Body);
        limits = limits with { MaxGap = limits.MaxGap ?? StreamLimits.DefaultMaxGap };
        return new SseStep(reader.DefaultName("SSE"), identity, request, limits);
    }
}
