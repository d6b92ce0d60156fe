using System.Diagnostics;
using System.Text;
using System.Text.Unicode;

namespace PerfOps.Protocols.WebSockets;

/// <summary>A whole message from a WebSocket's server.</summary>
/// <param name="At">The <see cref="Stopwatch"/> timestamp at which it came.</param>
internal sealed record IncomingMessage(byte[] Bytes, long At)
{
    /// <summary>The message as conditions see it, which is Base64 if its bytes are not UTF-8.</summary>
    public string ToText() => Utf8.IsValid(Bytes) ? Encoding.UTF8.GetString(Bytes) : Convert.ToBase64String(Bytes);
}
