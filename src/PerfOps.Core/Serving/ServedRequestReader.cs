using System.Buffers;
using System.Globalization;
using System.IO.Pipelines;
using System.Text;

namespace PerfOps.Serving;

/// <summary>Reads the HTTP/1.x requests of one connection.</summary>
/// <param name="maxBodyBytes">The largest body that is kept. At 0 every body is passed over.</param>
internal sealed class ServedRequestReader(Stream stream, int maxBodyBytes = 0) : IDisposable
{
    private const int MaxHeadBytes = 256 * 1024;

    private readonly PipeReader input = PipeReader.Create(stream);
    private long headBytes;

    /// <summary>Whether another request may follow the one that was read last.</summary>
    public bool StaysOpen { get; private set; }

    /// <returns>Null when the client has gone, speaks another protocol, or sends a head that is too long.</returns>
    public async Task<ServedRequest?> ReadAsync(CancellationToken stop)
    {
        headBytes = 0;
        if (
            (await ReadLineAsync(stop))?.Split(' ') is not [var method, var target, var version]
            || !version.StartsWith("HTTP/1.", StringComparison.Ordinal)
        )
        {
            return null;
        }

        var fields = new List<(string Name, string Value)>();
        string? line;
        while (
            (line = await ReadLineAsync(stop))?.Split(':', 2, StringSplitOptions.TrimEntries) is [var name, var value]
        )
        {
            fields.Add((name, value));
        }

        var headers = fields
            .GroupBy(field => field.Name, field => field.Value, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(same => same.Key, same => string.Join(", ", same), StringComparer.OrdinalIgnoreCase);

        // A body of unknown length may be left unread, so the connection ends with it.
        var stated = headers.GetValueOrDefault("Content-Length", "0");
        StaysOpen =
            long.TryParse(stated, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            && !headers.ContainsKey("Transfer-Encoding")
            && !"close".Equals(headers.GetValueOrDefault("Connection"), StringComparison.OrdinalIgnoreCase)
            && version == "HTTP/1.1";
        var isChunked = maxBodyBytes > 0 && headers.ContainsKey("Transfer-Encoding");
        var body = maxBodyBytes > 0 && length <= maxBodyBytes ? new ArrayBufferWriter<byte>((int)length + 1) : null;
        var isWhole =
            isChunked && body is not null ? await ReadChunksAsync(body, stop) : await CopyAsync(length, body, stop);
        return line is ""
            ? new ServedRequest(method, target.Split('?')[0], headers) { Body = isWhole ? body?.WrittenMemory : null }
            : null;
    }

    public void Dispose() => input.Complete();

    private async ValueTask<string?> ReadLineAsync(CancellationToken stop)
    {
        while (true)
        {
            var read = await input.ReadAsync(stop);
            if (read.Buffer.PositionOf((byte)'\n') is { } end)
            {
                var line = Encoding.Latin1.GetString(read.Buffer.Slice(0, end));
                input.AdvanceTo(read.Buffer.GetPosition(1, end));
                headBytes += line.Length + 1;
                return headBytes > MaxHeadBytes ? null : line.TrimEnd('\r');
            }

            var isOver = read.IsCompleted || headBytes + read.Buffer.Length > MaxHeadBytes;
            input.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            if (isOver)
            {
                return null;
            }
        }
    }

    /// <returns>False when the body is cut off, or too large.</returns>
    private async ValueTask<bool> ReadChunksAsync(ArrayBufferWriter<byte> body, CancellationToken stop)
    {
        while (await ReadLineAsync(stop) is { } line)
        {
            headBytes = 0;
            var isSize = uint.TryParse(
                line.Split(';')[0],
                NumberStyles.HexNumber,
                CultureInfo.InvariantCulture,
                out var size
            );
            var fits = isSize && size <= maxBodyBytes - body.WrittenCount;
            if (!fits || !await CopyAsync(size, body, stop) || await ReadLineAsync(stop) is null)
            {
                break;
            }

            if (size == 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="body">Null to pass over the bytes.</param>
    /// <returns>False when fewer came.</returns>
    private async ValueTask<bool> CopyAsync(long count, ArrayBufferWriter<byte>? body, CancellationToken stop)
    {
        while (count > 0 && (await input.ReadAsync(stop)).Buffer is { IsEmpty: false } bytes)
        {
            var taken = bytes.Slice(0, Math.Min(count, bytes.Length));
            foreach (var part in taken)
            {
                body?.Write(part.Span);
            }

            count -= taken.Length;
            input.AdvanceTo(taken.End);
        }

        return count == 0;
    }
}
