using System.Globalization;
using System.Text.Json;
using PerfOps.Conditions;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>An HTTP reply as conditions and extractions see it.</summary>
internal sealed class HttpReplyView(PreparedRequest request, HttpReply reply) : ReplyView
{
    public PreparedRequest Request => request;

    public HttpReply Reply => reply;

    public override string Text => reply.Text;

    public override string Status => reply.Status.ToString(CultureInfo.InvariantCulture);

    public override string Url => request.Origin + request.PathAndQuery;

    /// <summary>Finds a cookie in the jar of the user who got the reply.</summary>
    public Func<string, string?>? FindCookie { get; init; }

    public override IEnumerable<KeyValuePair<string, string>> KnownHeaders =>
        [.. request.Headers, new("Cookie", request.Cookies ?? ""), .. reply.Headers];

    public override string? Header(string name) => reply.Header(name);

    public override string? Cookie(string name) => FindCookie?.Invoke(name);

    protected override JsonDocument ParseJson() => reply.ParseJson();
}
