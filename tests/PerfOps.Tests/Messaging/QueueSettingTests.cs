using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Execution;

namespace PerfOps.Tests.Messaging;

/// <summary>How hosts, stages and options are read, with no broker.</summary>
public class QueueSettingTests
{
    [Fact]
    public void Each_host_of_a_URL_has_its_own_port_or_the_usual_one()
    {
        var endpoint = new Place("amqp://me:word@one,two:5673,[::1]:5674/shop").Endpoint();

        Assert.Equal([new("one", 5672), new("two", 5673), new BrokerHost("::1", 5674)], endpoint.Hosts);
        Assert.Equal("amqp://one,two:5673,[::1]:5674", endpoint.Name);
    }

    [Theory]
    [InlineData("amqp://a,amqp://b", "", "", "one login, as in amqp://one,two")]
    [InlineData("amqp://a,b:70000", "", "", "cannot be read as a URL")]
    [InlineData("failover:(tcp://a:61616,tcp://b:61616)", "", "", "stomp://a:61613,b:61613 and")]
    [InlineData("amqp://a", "Heartbeat: 500ms", "", "whole seconds")]
    [InlineData("amqp://a", "QueueType: stream, Offset: yesterday", "", "or a time ago such as 10m")]
    [InlineData("amqp://a", "QueueType: stream, Offset: -1", "", "a whole number from 0")]
    [InlineData("amqp://a", "Properties: { Timestamp: 1969-01-01 }", "", "expected now, a moment")]
    [InlineData("amqp://a", "Properties: { MessageId: '{{nobody}}' }", "", "nothing gives {{nobody}} a value")]
    [InlineData("amqp://a", "", "ConsumerDelay: [1ms, 2ms]", "a table of Delay and Duration")]
    [InlineData("amqp://a", "", "Size: [100, 200]", "a table of Size and Duration")]
    [InlineData("amqp://a", "", "File: []", "at least one file")]
    public void What_cannot_be_honoured_is_refused(string url, string options, string queue, string why) =>
        Assert.Contains(why, Make.Refusal(() => Make.Plan(new Place(url, options).Plan("Duration: 1", queue))));

    [Fact]
    public void A_consumers_delays_take_turns_and_start_over()
    {
        var step = Read("ConsumerDelay: [{ Delay: 1ms, Duration: 2s }, { Delay: 1s, Duration: 1s }]");

        Assert.Equal(
            [1, 1, 1000, 1],
            Enumerable
                .Range(0, 4)
                .Select(second => step.ConsumerDelay.At(TimeSpan.FromSeconds(second)).TotalMilliseconds)
        );
        Assert.Equal("1 producer, 1 consumer, 1ms a message for 2s then 1s a message for 1s", step.Description);
        Assert.Equal("1 producer, 1 consumer, 5ms a message", Read("ConsumerDelay: 5ms").Description);
    }

    [Fact]
    public void A_host_that_has_failed_rests_and_the_next_is_tried_at_once()
    {
        var clock = new Simulation();
        var hosts = new HostRotation([new("a", 1), new("b", 1)], first: 3, clock);

        hosts.Advance();
        Assert.Equal(("a", TimeSpan.Zero), (hosts.Current.Name, hosts.RestLeft));

        clock.Freeze(HostRotation.Rest / 5);
        hosts.Advance();
        Assert.Equal(("b", HostRotation.Rest * 0.8), (hosts.Current.Name, hosts.RestLeft));
    }

    [Fact]
    public void A_gap_is_the_time_that_one_destination_owed_a_message_and_idle_time_is_none()
    {
        var gaps = new DeliveryGaps();
        void Arrive(string queue, double at, double latency) =>
            gaps.Arrive(queue, TimeSpan.FromSeconds(at), TimeSpan.FromSeconds(latency));

        Arrive("stalled", at: 10, latency: 1);
        Arrive("flowing", at: 12, latency: 1);
        Arrive("stalled", at: 13, latency: 4);
        Arrive("stalled", at: 14, latency: 9);

        Assert.Equal(TimeSpan.FromSeconds(3), gaps.Longest);
    }

    [Fact]
    public void A_gap_starts_with_the_first_message_that_never_came_and_is_unknown_until_it_ends()
    {
        var gaps = new DeliveryGaps();
        gaps.Arrive("q", at: TimeSpan.FromSeconds(1), latency: TimeSpan.Zero);
        gaps.Expect("q", due: TimeSpan.FromSeconds(2));
        gaps.Expect("q", due: TimeSpan.FromSeconds(8));
        Assert.Null(gaps.Longest);

        gaps.Arrive("q", at: TimeSpan.FromSeconds(9), latency: TimeSpan.FromSeconds(1));
        Assert.Equal(TimeSpan.FromSeconds(7), gaps.Longest);
    }

    private static QueueStep Read(string queue) =>
        (QueueStep)Make.Plan(new Place("amqp://a").Plan("Duration: 1", queue)).Queue;
}
