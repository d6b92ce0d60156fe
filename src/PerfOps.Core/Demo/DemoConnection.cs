using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PerfOps.Demo;

/// <summary>
/// Just enough HTTP/1.1 for the demo: pwsh carries no ASP.NET Core, and HttpListener needs rights on Windows.
/// </summary>
internal static class DemoConnection
{
    public static async Task Serve(Socket socket, DemoEndpoints endpoints, CancellationToken stopping)
    {
        try
        {
            using var stream = new NetworkStream(socket);
            socket.NoDelay = true;

            // In Latin-1 one character is one byte, so the reader can skip bodies too.
            using var reader = new StreamReader(stream, Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
            while (
                (await reader.ReadLineAsync(stopping))?.Split(' ') is [var method, var target, var version]
                && version.StartsWith("HTTP/1.", StringComparison.Ordinal)
            )
            {
                var (staysOpen, authorization) = await ReadRest(reader, stopping);
                staysOpen &= version == "HTTP/1.1";
                var answer = endpoints.Answer(target, authorization);
                await Task.Delay(TimeSpan.FromMilliseconds(answer.DelayMs), stopping);
                var text =
                    $"HTTP/1.1 {answer.Status} {(HttpStatusCode)answer.Status}\r\n"
                    + $"Content-Type: application/json\r\nContent-Length: {answer.Body.Length}\r\n"
                    + $"Connection: {(staysOpen ? "keep-alive" : "close")}\r\n\r\n{(method == "HEAD" ? "" : answer.Body)}";
                await stream.WriteAsync(Encoding.ASCII.GetBytes(text), stopping);
                if (!staysOpen)
                {
                    return;
                }
            }
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // The client has gone, or the server has stopped.
        }
        finally
        {
            socket.Dispose();
        }
    }

    /// <returns>Whether the connection can serve another request, and the authorization header in lower case.</returns>
    private static async Task<(bool StaysOpen, string? Authorization)> ReadRest(
        StreamReader reader,
        CancellationToken stopping
    )
    {
        long length = 0;
        var staysOpen = true;
        string? authorization = null;
        while (await reader.ReadLineAsync(stopping) is { Length: > 0 } line)
        {
            var header = line.ToLowerInvariant().Split(':', 2, StringSplitOptions.TrimEntries);
            authorization = header is ["authorization", var credentials] ? credentials : authorization;
            staysOpen &= header switch
            {
                ["content-length", var value] => long.TryParse(
                    value,
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out length
                ),
                ["connection", "close"] or ["transfer-encoding", _] => false,
                _ => true,
            };
        }

        var buffer = new char[Math.Min(length, 8192)];
        while (
            length > 0
            && await reader.ReadAsync(buffer.AsMemory(0, (int)Math.Min(length, buffer.Length)), stopping)
                is > 0
                    and var count
        )
        {
            length -= count;
        }

        return (staysOpen, authorization);
    }
}
