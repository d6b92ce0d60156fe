using System.Buffers;
using PerfOps.Formats.Plans.QStorm;
using PerfOps.Messaging.Brokers.Stomp;
using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols;

namespace PerfOps.Tests.Messaging;

/// <summary>What needs no broker.</summary>
public sealed class DeliveryTrackingTests
{
    [Theory]
    [Slow]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_ledger_agrees_with_counting_every_message(int seed)
    {
        var (random, tracker) = (new Random(seed), new DeliveryTracker(7, _ => 1));
        var sent = Enumerable.Range(0, 5000).Select(_ => tracker.Issue(random.Next(3), 0)).ToList();
        var doubted = sent.Where(_ => random.Next(20) == 0).ToList();
        var arrivals = sent.Index()
            .SelectMany(pair => Enumerable.Repeat(pair, random.Next(3)))
            .OrderBy(pair => pair.Index + random.Next(20))
            .Select(pair => pair.Item)
            .ToList();

        doubted.Where(trace => trace.Sequence % 2 == 0).ToList().ForEach(tracker.Doubt);
        arrivals.ForEach(trace => tracker.Receive(trace, 0, 0, 0));
        doubted.Where(trace => trace.Sequence % 2 == 1).ToList().ForEach(tracker.Doubt);

        var first = arrivals.Distinct().ToList();
        var late = first
            .Index()
            .Count(pair =>
                first
                    .Take(pair.Index)
                    .Any(earlier => earlier.Stream == pair.Item.Stream && earlier.Sequence > pair.Item.Sequence)
            );
        Assert.Equal(
            (sent.Except(arrivals).Except(doubted).Count(), arrivals.Count - first.Count, late),
            (tracker.Missing, tracker.Duplicated, tracker.Reordered)
        );
    }

    [Fact]
    public void A_STOMP_frame_is_read_only_when_it_is_whole()
    {
        var output = new ArrayBufferWriter<byte>();
        new StompFrame("MESSAGE", new() { ["a:b"] = "c\\n\n", ["content-length"] = "2" }, new byte[] { 0, 10 }).Write(
            output
        );

        var frames = Enumerable
            .Range(0, output.WrittenCount + 1)
            .Select(length =>
            {
                var bytes = new ReadOnlySequence<byte>(output.WrittenMemory[..length]);
                return StompFrame.Read(ref bytes);
            })
            .ToList();

        Assert.All(frames[..^1], Assert.Null);
        Assert.Equal(("c\\n\n", 2), (frames[^1].Headers["a:b"], frames[^1].Body.Length));
    }

    [Theory]
    [InlineData("tcp://mq:61616", "", "", "stomp://mq:61613")]
    [InlineData("failover:(tcp://mq:61616,tcp://b:1)", "", "", "amqp1://mq:5672")]
    [InlineData("amqp://h", "Exchnage: x", "", "Did you mean 'Exchange'?")]
    [InlineData("amqp://h", "AckEvery: 500", "", "from 1 to 100")]
    [InlineData("amqp://h", "", "Producers: 0, Consumers: 0", "neither producers nor consumers")]
    [InlineData("amqp://h", "", "Size: huge", "expected a size")]
    [InlineData("amqp://h", "", "Body: '{{nothing}}'", "nothing gives")]
    [InlineData("mqtt://h", "Version: 3.1.1", "Body: text", "without headers")]
    [InlineData("pubsub://project", "", "", "EmulatorHost, CredentialsFile")]
    public void A_flawed_queue_is_refused_before_any_traffic(
        string url,
        string options,
        string queue,
        string expected
    ) => Assert.Contains(expected, Make.Refusal(() => Make.Plan(new Place(url, options).Plan("Duration: 1", queue))));

    [Fact]
    public void Sizes_follow_their_stages_and_start_over()
    {
        var payload = (
            (QueueStep)
                Make.Plan(
                    new Place("amqp://h").Plan(
                        "Duration: 1",
                        "Size: [{ Size: 50, Duration: 2s }, { Size: 1KB, Duration: 1s }]"
                    )
                ).Queue
        ).Payload;

        Assert.Equal(
            [50, 50, 1024, 50],
            Enumerable
                .Range(0, 4)
                .Select(second => payload.Build(null, TimeSpan.FromSeconds(second), null, 0).Body.Length)
        );
    }

    [Fact]
    public void Workloads_are_the_same_whatever_the_broker_and_differ_by_their_consumers()
    {
        static string Of(string url, string queue) =>
            Fingerprints.OfWorkload(Make.Plan(new Place(url).Plan("Rate: 5", queue))).Fingerprint;

        Assert.Equal(Of("amqp://a:secret@one", ""), Of("amqp://two", ""));
        Assert.NotEqual(Of("amqp://one", ""), Of("amqp://one", "Consumers: 2"));
    }

    [Fact]
    public void A_dotenv_file_is_taken_literally() =>
        Assert.Equal(
            ["a#b", "x $y", "", "z"],
            EnvFile.Parse("# note\nA=a#b\nexport B='x $y' # note\r\nC=\nD = z  # note", ".env").Values
        );

    [Theory]
    [InlineData("rabbitmq", "amqp://mq")]
    [InlineData("apache-kafka", "kafka://a:9092,b:9092")]
    [InlineData("apache-pulsar", "pulsar://mq:6650")]
    [InlineData("gcp-pubsub", "pubsub://shop")]
    public void QStorms_own_files_become_plans(string name, string target)
    {
        var path = Checkout.Path($"../shared/samples/qstorm/{name}.json");
        Assert.SkipUnless(File.Exists(path), "The shared samples are not beside this checkout.");
        var variables = EnvFile.Parse(
            "RABBITMQ__URL=amqp://u:p@mq\nKAFKA__BOOTSTRAP_SERVERS=a:9092,b:9092\nPULSAR__URL=pulsar://mq:6650\nPUBSUB__PROJECT_ID=shop\nPUBSUB__EMULATOR_HOST=127.0.0.1:1",
            ".env"
        );
        var document = new QStormConfig(
            JsonParser.Parse(File.ReadAllText(path), name),
            variables.GetValueOrDefault,
            Assert.Fail
        ).ToPlan(hasUrl: false);

        var plan = PlanReader.Read(
            document,
            name,
            new Fields(new Field(document, ""), []),
            new PlanEnvironment(".", variables.GetValueOrDefault) { StepKinds = ProtocolList.StepKinds }
        );

        Assert.Equal((target, 600), (plan.Target, plan.Load.AreaUntil(plan.Load.Duration)));
    }
}
