using PerfOps.Conditions;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Grpc.Protobuf;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Streams;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Grpc;

/// <summary>A step that makes one unary or server-streaming gRPC call, with JSON for its messages.</summary>
/// <param name="MethodName">As in <c>package.Service/Method</c>.</param>
internal sealed record GrpcStep(
    string Name,
    string Identity,
    RequestTemplate Request,
    string MethodName,
    StreamLimits Limits
) : RequestStep(Name, Identity, Request), IRunnableStep
{
    public override bool MayStream => true;

    /// <summary>Null when the server is to be asked for it, by reflection.</summary>
    public ProtoMethod? Method { get; init; }

    /// <summary>The statuses that succeed. When empty, OK does.</summary>
    public IReadOnlyList<string> ExpectStatus { get; init; } = [];

    public override TimeSpan PlannedDuration => Limits.PlannedDuration;

    public IStepAction CreateAction(StepServices services) =>
        new GrpcAction(this, new StreamOpener(this, services, GrpcWire.StatusHeader, ReplyParts.ContentType), services);

    /// <summary>What keeps the step from calling a method as it says; null when nothing does.</summary>
    public string? FindMisfit(ProtoMethod method)
    {
        if (method.StreamsIn)
        {
            return "the method streams its requests. Only unary and server-streaming methods can be called.";
        }

        if (method.StreamsOut && Polling is not null)
        {
            return "the method streams its replies, so Until ends the stream, and there is no Interval.";
        }

        if (!method.StreamsOut && (Limits.Events is not null || (Limits.Listen ?? Limits.MaxGap) is not null))
        {
            return "the method has one reply, so it has no Events, Listen or MaxGap.";
        }

        if (!method.StreamsOut && Polling is null && Request.Checks.Until.Length > 0)
        {
            return "the method has one reply, so Until polls it. Give the Interval.";
        }

        return FindMisfitOfRequest(method.Input) ?? FindMisfitOfPaths(method.Output);
    }

    private string? FindMisfitOfRequest(ProtoMessage input)
    {
        try
        {
            if (Request.Body is { } body)
            {
                JsonToProto.Encode(input, body.Render(new StandInContext(JsonToProto.Unknown)));
            }

            return null;
        }
        catch (TemplateRenderException error)
        {
            return error.Message.EndsWith('?') ? error.Message : error.Message + ".";
        }
    }

    // '$.user_id absent' would always hold, since a reply spells it userId.
    private string? FindMisfitOfPaths(ProtoMessage output)
    {
        var names = output.Fields.ConvertAll(field => field.JsonName);
        var unknown = Request
            .Checks.Selectors.OfType<JsonPathSelector>()
            .Select(selector =>
                selector.Path?.Split('.', '[') is ["$", [not ('*' or '?' or '\'' or '"'), ..] first, ..] ? first : null
            )
            .FirstOrDefault(name => name is not null && !output.HasOwnJson && !names.Contains(name));
        return unknown is null
            ? null
            : $"the reply, a {output.Name}, has no field '{unknown}'. {Suggestion.For(unknown, names)}";
    }
}
