using System.Text;
using PerfOps.Monitoring.Generator;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Http.Native;

namespace PerfOps.Tests.Protocols.Http;

public sealed class Http1ResponseParserTests
{
    public const string Chunked =
        "HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 302 Go\r\nLocation: /a\r\nSet-Cookie: a=b\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n10;x\r\n0123456789abcdef\r\n0\r\nT: 1\r\n\r\n";
    public const string Sized = "HTTP/1.1 200 OK\r\nConnection: keep-alive\r\nContent-Length: 5\r\n\r\nhello";

    [Theory]
    [InlineData(Chunked, 302, 19)]
    [InlineData(Sized, 200, 5)]
    public void A_reply_may_be_split_at_any_byte(string reply, int status, long length) =>
        Assert.All(Enumerable.Range(1, reply.Length), size =>
            Assert.Equal((ParseResult.Whole, status, length), Read(Encoding.ASCII.GetBytes(reply), size))
        );

    [Fact]
    public void A_reply_on_an_open_connection_allocates_nothing()
    {
        var (parser, reply) = (new Http1ResponseParser(), Encoding.ASCII.GetBytes(Sized));
        parser.Begin(new HttpReply(new ReplyParts(keepsBody: false)), isHead: false);
        parser.Feed(reply);
        var second = new HttpReply(new ReplyParts(keepsBody: false));

        var before = GC.GetAllocatedBytesForCurrentThread();
        parser.Begin(second, isHead: false);
        var parsed = parser.Feed(reply);

        Assert.Equal((0, ParseResult.Whole), (GC.GetAllocatedBytesForCurrentThread() - before, parsed));
    }

    [Theory]
    [InlineData(19, true)]
    [InlineData(9, false)]
    public void A_generator_with_no_processor_to_spare_says_so(double used, bool isLimit)
    {
        var run = GeneratorCpuMonitor.AddTo(
            Make.Run(Make.Steady("api", 1)),
            TimeSpan.FromSeconds(used),
            TimeSpan.FromSeconds(10),
            cores: 2
        );

        Assert.Equal(
            (isLimit, isLimit),
            (run.GeneratorWasLimit == true, run.Warnings.Any(text => text.Contains("not the target")))
        );
    }

    internal static (ParseResult Outcome, int Status, long Length) Read(byte[] reply, int size)
    {
        var parser = new Http1ResponseParser();
        var read = new HttpReply(new ReplyParts(keepsBody: true, "X"));
        parser.Begin(read, isHead: false);
        var outcome = reply
            .Chunk(size)
            .Select(piece => parser.Feed(piece))
            .FirstOrDefault(parsed => parsed != ParseResult.Partly);
        return (outcome, read.Status, read.BodyLength);
    }
}
