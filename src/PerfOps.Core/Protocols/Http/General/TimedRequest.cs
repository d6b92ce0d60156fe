using PerfOps.Engine.Steps;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.General;

/// <summary>A request that remembers the connection that was opened for it, and how long that took.</summary>
internal sealed class TimedRequest(HttpMethod method, Uri uri) : HttpRequestMessage(method, uri)
{
    /// <summary>Null when it was sent on a connection that was already open.</summary>
    public OpenedConnection? Connection { get; set; }

    public TimingPhase[] Opening { get; set; } = [];

    public static TimedRequest Of(PreparedRequest request, Version version)
    {
        var message = new TimedRequest(HttpMethod.Parse(request.Method), request.Uri)
        {
            Version = request.Version ?? version,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = request.Body is { } body ? new ByteArrayContent(body) : null,
        };
        message.AddHeader("Host", request.StatedHost);
        foreach (var (name, value) in request.Headers)
        {
            message.AddHeader(name, value);
        }

        message.AddHeader("Cookie", request.Cookies);
        return message;
    }

    private void AddHeader(string name, string? value)
    {
        if (value is null || Headers.TryAddWithoutValidation(name, value))
        {
            return;
        }

        // .NET sends such headers as Content-Type only as part of a body, which may be empty.
        Content ??= new ByteArrayContent([]);
        Content.Headers.TryAddWithoutValidation(name, value);
    }
}
