using PerfOps.Plans;
using PerfOps.Templates;

namespace PerfOps.Messaging.Execution;

/// <summary>Makes the messages of a publisher: the user's bodies in turn, or with none, filler of a size.</summary>
/// <param name="contentType">Null for each body's own.</param>
internal sealed class Payload(
    IReadOnlyList<BodyTemplate> bodies,
    StageCycle<int> sizes,
    IReadOnlyDictionary<string, Template> headers,
    string? contentType,
    BrokerCapabilities broker
)
{
    private readonly Lazy<byte[]> filler = new(() =>
        new Random(0).GetItems("abcdefghijklmnopqrstuvwxyz0123456789"u8, sizes.Max)
    );

    public required string Identity { get; init; }

    /// <summary>How many messages it takes to send each body once.</summary>
    public int BodyCount => Math.Max(1, bodies.Count);

    /// <summary>Whether every body is filler that has room for a stamp, so that no header is needed for it.</summary>
    public bool HasRoomForStamp { get; } =
        bodies.Count == 0 && sizes.Stages.All(stage => stage.Value >= MessageTrace.Length);

    /// <param name="elapsed">Picks the size.</param>
    /// <param name="trace">Null for a message that nobody is to follow.</param>
    /// <param name="number">How many messages its publisher has sent before it. It picks the body.</param>
    public Message Build(ITemplateContext scope, TimeSpan elapsed, MessageTrace? trace, long number)
    {
        var body = bodies.Count == 0 ? null : bodies[(int)(number % bodies.Count)];
        var bytes = body?.Render(scope) ?? filler.Value[..sizes.At(elapsed)];
        var own = Render(headers, scope);
        if (trace is { } mark)
        {
            if (HasRoomForStamp)
            {
                mark.WriteTo(bytes);
            }
            else
            {
                own ??= [];
                own[MessageTrace.Header] = mark.ToText();
            }
        }

        return new Message(bytes, own, contentType ?? body?.ContentType)
        {
            Key = broker.Key?.Render(scope),
            Properties = Render(broker.Properties, scope),
        };
    }

    private static Dictionary<string, string>? Render(
        IReadOnlyDictionary<string, Template> templates,
        ITemplateContext scope
    ) => templates.Count == 0 ? null : templates.ToDictionary(pair => pair.Key, pair => pair.Value.Render(scope));
}
