using PerfOps.Conditions;

namespace PerfOps.Protocols.Streams;

/// <summary>One event or message of a stream, as conditions and extractions see it.</summary>
/// <param name="readText">Is called only if something looks at the text.</param>
/// <param name="head">The reply that opened the stream, which has its status and headers.</param>
internal sealed class StreamEvent(Func<string> readText, ReplyView? head = null, string? eventName = null) : ReplyView
{
    public override string Text => field ??= readText();

    public override string? Status => head?.Status;

    public override string? Url => head?.Url;

    public override string? EventName => eventName;

    public override string? Header(string name) => head?.Header(name);
}
