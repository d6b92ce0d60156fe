using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.WebSockets;

/// <summary>The upgrade of one HTTP/1.1 request to a WebSocket, by RFC 6455.</summary>
internal sealed class WebSocketHandshake
{
    public const string AcceptHeader = "Sec-WebSocket-Accept";

    private const string KeySuffix = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

    private readonly string key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(16));

    public PreparedRequest Upgrade(PreparedRequest request) =>
        request.WithHeaders(
            new("Connection", "Upgrade"),
            new("Upgrade", "websocket"),
            new("Sec-WebSocket-Version", "13"),
            new("Sec-WebSocket-Key", key)
        ) with
        {
            Version = HttpVersion.Version11,
        };

    /// <returns>Null when the server has agreed.</returns>
    [SuppressMessage("Security", "CA5350", Justification = "The protocol asks for SHA-1, which protects nothing here.")]
    public StepFailure? Check(HttpReply reply)
    {
        if (reply.Status >= 400)
        {
            return new StepFailure($"HTTP {reply.Status}");
        }

        var expected = Convert.ToBase64String(SHA1.HashData(Encoding.ASCII.GetBytes(key + KeySuffix)));
        return reply.Status == 101 && reply.Header(AcceptHeader) == expected
            ? null
            : new StepFailure("Not a WebSocket", $"The server answered HTTP {reply.Status} and did not upgrade.");
    }
}
