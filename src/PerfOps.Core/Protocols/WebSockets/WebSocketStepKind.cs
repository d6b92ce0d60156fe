using System.Buffers.Text;
using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Checks;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Streams;
using PerfOps.Templates;

namespace PerfOps.Protocols.WebSockets;

/// <summary>Reads a step that opens a WebSocket, sends on it, or receives from it.</summary>
internal sealed class WebSocketStepKind : IStepKind
{
    private static readonly ReplyKind Messages = new(
        "a message",
        [PartSelector.Body, PartSelector.Duration],
        HasHeaders: false
    );

    public string Key => "WebSocket";

    public IReadOnlyList<string> OptionalKeys { get; } =
    ["Headers", "Send", "Json", "SendBase64", "File", "Close", .. StreamLimits.Keys];

    public Step Read(Fields step, PlanContext context, VariableScope variables)
    {
        var path = step.Required(Key);
        var reader = new RequestReader(context, step.With("Json", null).With("File", null), path);
        var request = reader.Read(variables, () => context.Urls.ReadAnyScheme(path));
        var message = context.Diagnostics.Try(() => ReadMessage(step, context));
        context.RequireVariables(step.Owner, variables, message?.Body.Variables ?? []);
        request.Checks = new ReplyChecksReader(context, Messages).Read(step, variables);
        var limits = StreamLimits.Read(step, context.Diagnostics);
        var closes = context.Diagnostics.Try(() => step["Close"]?.Boolean()) ?? false;
        var identity = reader.Identity($"WS {limits.Identity(request.Checks)} {closes}", message?.Body);
        var result = new WebSocketStep(reader.DefaultName("WS"), identity, request, limits)
        {
            Connection = path.Text().Trim(),
            Message = message,
            Closes = closes,
        };
        if (!result.Receives && (step["MaxWait"] ?? step["MaxGap"]) is { } stray)
        {
            throw stray.Error("the step waits for nothing. Give it Until, Events or Listen.");
        }

        return result;
    }

    private static OutgoingMessage? ReadMessage(Fields step, PlanContext context)
    {
        if (step.OneOf("Send", "Json", "SendBase64", "File") is not var (key, value))
        {
            return null;
        }

        if (key != "SendBase64")
        {
            var body = new BodyReader(context).Read(
                new Fields(step.Owner, [(key == "Send" ? "Body" : key, value)]),
                null
            );
            return new OutgoingMessage(body!, IsBinary: key == "File" || value.Node is ObjectNode);
        }

        var text = context.Templates.Read(value, Escapes.None);
        if (text.Constant is { } constant && !Base64.IsValid(constant))
        {
            throw value.Error("this is not Base64.");
        }

        var encoded = new BodyTemplate("", $"base64 {TemplateReader.Written(value)}", new BodyPart(text));
        return new OutgoingMessage(encoded, IsBinary: true) { IsBase64 = true };
    }
}
