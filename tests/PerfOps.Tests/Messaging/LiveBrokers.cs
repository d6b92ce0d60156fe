using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Messaging;
using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Plans;
using PerfOps.Monitoring.Live;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using TestBrokers;

namespace PerfOps.Tests.Messaging;

/// <summary>Starts each broker when a test first needs it. The tests that share them run one at a time.</summary>
[CollectionDefinition(nameof(LiveBrokers), DisableParallelization = true)]
public sealed class LiveBrokerTests : ICollectionFixture<LiveBrokers>;

public sealed class LiveBrokers : IDisposable
{
    private readonly Dictionary<string, TestBroker> started = [];

    public TestBroker Server(string name)
    {
        if (!started.TryGetValue(name, out var broker))
        {
            broker = TestBroker.Create(name);

            // Debian has neither of these, so CI cannot require them everywhere.
            var isRequired =
                name is not ("emulator" or "rabbitmq4")
                && Environment.GetEnvironmentVariable("PERFOPS_REQUIRE_SERVERS") is not null;
            if (!broker.IsInstalled && !isRequired)
            {
                broker.Dispose();
                Assert.Skip($"{name} is not installed.");
            }

            broker.Start();
            started[name] = broker;
        }

        return broker;
    }

    /// <summary>
    /// A new destination. A variable such as PERFOPS_TEST_KAFKA_URL replaces a stand-in by a real broker.
    /// </summary>
    public Place On(string kind)
    {
        if (
            kind is "kafka" or "pubsub" or "pulsar"
            && Environment.GetEnvironmentVariable($"PERFOPS_TEST_{kind.ToUpperInvariant()}_URL") is { } real
        )
        {
            return new Place(
                real,
                kind == "pubsub" ? $"EmulatorHost: '{Environment.GetEnvironmentVariable("PUBSUB_EMULATOR_HOST")}'" : ""
            );
        }

        var server = Server(kind.Replace("amqp1-4", "rabbitmq4").Replace("amqp1", "rabbitmq"));
        var emulator = (server as PubSubStandIn)?.EmulatorHost ?? (server as PubSubEmulator)?.EmulatorHost;
        return new Place(
            kind.StartsWith("amqp1", StringComparison.Ordinal) ? server.Url.Replace("amqp:", "amqp1:") : server.Url,
            emulator is null ? "" : $"EmulatorHost: '{emulator}'"
        );
    }

    public void Dispose() => started.Values.ToList().ForEach(broker => broker.Dispose());
}

/// <summary>A destination on a broker. Settings are YAML.</summary>
public sealed record Place(string Url, string Options = "")
{
    public string Name { get; init; } = $"q{Guid.NewGuid():N}";

    public Place With(string options) =>
        this with
        {
            Options = string.Join(", ", new[] { Options, options }.Where(text => text.Length > 0)),
        };

    internal static async Task<PerfResult> RunPlan(string yaml, Action<LiveSample> live = null)
    {
        using var runner = new PlanTest(
            Make.Plan(yaml),
            new RunServices(new RunEnvironment(), new SystemScheduler(), Live: live)
        );
        return await Task.Run(() => runner.RunAsync(_ => { }));
    }

    public string Plan(string load, string queue = "") =>
        $"{{ BaseUri: '{Url}', {load}, Queue: {{ Name: '{Name}', Option: {{ {Options} }}, {queue} }} }}";

    public Task<PerfResult> Run(string load, string queue = "") => RunPlan(Plan(load, queue));

    /// <summary>A client like that of the cmdlets which look and move messages by hand.</summary>
    internal BrokerClient Inspect() => new(Endpoint(), TimeSpan.FromMinutes(1), default);

    internal BrokerEndpoint Endpoint()
    {
        var plan = new Field(YamlParser.Parse($"{{ BaseUri: '{Url}', Option: {{ {Options} }} }}", "by hand"), "");
        var context = new PlanContext(plan.OpenMap(), new Fields(plan, []), new PlanEnvironment(".", _ => null), new());
        var usage = new BrokerUsage(Publishes: false) { IsByHand = true };
        return new BrokerReader(context, context.Connection).Read(null, plan.OpenMap()["Option"], usage, plan);
    }

    /// <summary>Makes the destination, and leaves it empty.</summary>
    internal async Task Create()
    {
        await using var connection = await Endpoint().Broker.ConnectAsync(Endpoint().Hosts[0], _ => { }, default);
        await connection.DeclareAsync(Name, forConsuming: false, _ => { }, default);
    }

    internal async Task Send(params Message[] messages)
    {
        await using var inspector = With("Create: true").Inspect();
        foreach (var message in messages)
        {
            await inspector.SendAsync(Name, message);
        }

        await inspector.FlushAsync();
    }

    internal async Task<List<Message>> Receive(int count, double seconds = 60)
    {
        await using var inspector = Inspect();
        return await inspector
            .ReceiveAsync(Name, count, TimeSpan.FromSeconds(seconds), default)
            .Select(message => message with { Body = message.Body.ToArray() })
            .ToListAsync();
    }

    internal async Task<List<Message>> Browse()
    {
        var found = new List<Message>();
        await using var inspector = Inspect();
        await inspector.BrowseAsync(Name, message =>
        {
            found.Add(message with { Body = message.Body.ToArray() });
            return true;
        });
        return found;
    }

    internal async Task<long?> Depth()
    {
        await using var inspector = Inspect();
        return (await inspector.StateAsync(Name)).Depth;
    }
}
