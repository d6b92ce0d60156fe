using System.Net;
using System.Net.Sockets;
using PerfOps.EventLoops;

namespace PerfOps.Tests.EventLoops;

[NeedsServer]
public sealed class LoopStreamTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_a_reader_writes_arrives_whole_and_in_order_when_the_peer_reads_late(bool isPortable)
    {
        await using var link = await Link.Open(isPortable);
        link.Client.Socket.Socket.SendBufferSize = 2048;
        var bytes = RandomBytes(1_000_000);
        var firstWritten = new TaskCompletionSource();

        async Task Write()
        {
            _ = await link.Client.ReadAsync(new byte[1]);
            foreach (var piece in bytes.Chunk(7_001))
            {
                await link.Client.WriteAsync(piece);
                firstWritten.TrySetResult();
            }
        }

        var writing = Write();
        await link.Server.WriteAsync(new byte[1]);
        await firstWritten.Task;
        var received = new byte[bytes.Length];
        await Task.Run(async () => await link.Server.ReadExactlyAsync(received));
        await writing;

        Assert.Equal(bytes, received);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Bytes_that_were_read_ahead_wait_for_a_slow_reader_and_come_before_the_end(bool isPortable)
    {
        await using var link = await Link.Open(isPortable);
        var bytes = RandomBytes(40_000);

        async Task<List<byte>> Read()
        {
            var received = new List<byte>();
            var buffer = new byte[333];
            while (await link.Client.ReadAsync(buffer) is > 0 and var count)
            {
                received.AddRange(buffer[..count]);
                await Task.Yield();
            }

            return received;
        }

        var reading = Read();
        await link.Server.WriteAsync(bytes);
        link.Server.Close();

        Assert.Equal(bytes, await reading);
    }

    private static byte[] RandomBytes(int count)
    {
        var bytes = new byte[count];
        new Random(1).NextBytes(bytes);
        return bytes;
    }

    private sealed record Link(EventLoopPool Loops, LoopStream Client, NetworkStream Server) : IAsyncDisposable
    {
        public static async Task<Link> Open(bool isPortable)
        {
            using var listener = new TcpListener(IPAddress.Loopback, 0);
            listener.Start();
            var loops = new EventLoopPool(isPortable);
            var client = await LoopStream.ConnectAsync(loops.Get(0), (IPEndPoint)listener.LocalEndpoint, default);
            return new Link(loops, client, new NetworkStream(await listener.AcceptSocketAsync(), ownsSocket: true));
        }

        public async ValueTask DisposeAsync()
        {
            Server.Close();
            await Loops.CloseAsync();
        }
    }
}
