using PerfOps.Cluster.Protocol;
using PerfOps.Parsing;

namespace PerfOps.Tests.Cluster;

public sealed class MessageSerializerTests
{
    [Theory]
    [InlineData("1.4s")]
    [InlineData(null)]
    public void The_text_of_an_unquoted_duration_travels_and_so_does_its_loss(string typed)
    {
        var number = new ScalarNode(new Location("-Duration"), ScalarKind.Number, "1") { Literal = () => typed };

        var arrived = (ScalarNode)SerializedNode.Of(number, null).ToNode(null);

        Assert.Equal(typed, arrived.Literal());
    }

    [Fact]
    public void Once_its_buckets_are_occupied_ten_times_the_requests_add_a_digit_to_each()
    {
        var (few, many) = (ReportOf(100_000), ReportOf(1_000_000));

        // From 1 to 16 ms there are four doublings, of 1,024 buckets each.
        Assert.InRange(many.Length - few.Length, 1, 1.2 * 4096);
        Assert.InRange(many.Length, 4096, 8 * 4096);
        Assert.Equal(
            1_000_000,
            MessageSerializer.Read<WorkerStatus>(many).Figures.Series[0].Distributions["latency"].Count
        );
    }

    private static string ReportOf(int requests)
    {
        var random = new Random(1);
        var run = Make.Run(
            Make.Series("home", Enumerable.Range(0, requests).Select(_ => Math.Pow(16, random.NextDouble())))
        );
        return MessageSerializer.Write(new WorkerStatus(0, 0, 1, WorkerState.Running) { Figures = run });
    }
}
