using System.Collections.Concurrent;
using PerfOps.Engine;
using PerfOps.Engine.Steps;

namespace PerfOps.Messaging.Execution;

/// <summary>The producers and consumers of a queue run, spread over its destinations and its connections.</summary>
internal sealed class ProducerConsumerGroup
{
    private readonly QueueStep plan;
    private readonly List<Consumer> consumers;
    private readonly List<Topology> topologies = [];
    private readonly List<ReconnectingConnection> connections = [];

    public ProducerConsumerGroup(QueueStep plan, StepServices services)
    {
        this.plan = plan;
        Outages = new OutageTracker(services.Time);
        Phases = new QueuePhaseSequence(new SteadyClock(services.Time, services.ClockOffset), plan.Count);

        // No destination is left out: with more of them than producers or consumers, each of those serves several.
        var names = plan.Destinations;
        Producers =
        [
            .. Enumerable
                .Range(0, ClientCount(plan.Producers))
                .Select(index => new Producer(index, names[index % names.Count], plan, Phases.Clock)),
        ];
        consumers =
        [
            .. Enumerable
                .Range(0, ClientCount(plan.Consumers))
                .Select(index => new Consumer(
                    index,
                    new(names[index % names.Count], index / names.Count, ConsumersOf(index)),
                    plan,
                    Phases
                )),
        ];
        foreach (var endpoint in new[] { plan.Source, plan.Sink }.OfType<BrokerEndpoint>().Distinct())
        {
            topologies.Add(
                new Topology(endpoint, names, forConsuming: endpoint == plan.Source, services, Outages)
                {
                    AllowConsumeExisting = plan.AllowConsumeExisting,
                    KnowsItsOwn = plan.KnowsItsOwn,
                    IsNamed = plan is { IsUnnamed: false, Sink: not null },
                    OnConnected = ConnectTimes.Enqueue,
                }
            );
        }

        foreach (var group in ByConnection(consumers))
        {
            connections.Add(topologies[0].Connect(InTurn(group.Select(one => (Open)one.Subscription.OpenAsync))));
        }

        foreach (var group in ByConnection(Producers))
        {
            void GiveUp() => group.ForEach(one => one.GiveUp(new StepFailure("Connection lost", Outages.LastCause)));

            var connection = topologies[^1].Connect(InTurn(group.Select(one => (Open)one.OpenAsync)), GiveUp);
            group.ForEach(one => one.Connection = connection);
            connections.Add(connection);
        }
    }

    private delegate Task Open(IBrokerConnection connection, CancellationToken cancellation);

    public List<Producer> Producers { get; }

    public OutageTracker Outages { get; }

    public QueuePhaseSequence Phases { get; }

    /// <summary>The times of the connections that no load has recorded yet.</summary>
    public ConcurrentQueue<TimeSpan> ConnectTimes { get; } = new();

    /// <summary>Whether a missing message may have gone to a consumer that is not the run's.</summary>
    public bool MayHaveRivals =>
        plan.Source?.Capabilities.IsBroadcast == false
        && (topologies[0].MayHaveRivals || topologies[0].MostConsumers > consumers.Count);

    /// <summary>What the run has made on the brokers.</summary>
    public IEnumerable<string> Made => topologies.SelectMany(topology => topology.Made);

    /// <summary>How many deliveries each message of a stream should make.</summary>
    public int CopiesOf(int stream) =>
        plan.Source?.Capabilities switch
        {
            null => 0,
            { SharesRoutes: true, IsBroadcast: var toEach } => toEach ? consumers.Count : plan.Destinations.Count,
            { IsBroadcast: var toEach } => toEach ? ConsumersOf(stream) : 1,
        };

    public Task<long?> DepthAsync(CancellationToken cancellation) => topologies[0].DepthAsync(cancellation);

    public async Task OpenAsync(CancellationToken stop)
    {
        foreach (var topology in topologies)
        {
            await topology.OpenAsync(stop);
        }

        Phases.NeedsCare = topologies[0].NeedsCare;
        await Parallel.ForEachAsync(
            connections,
            new ParallelOptions { MaxDegreeOfParallelism = 10, CancellationToken = stop },
            async (reconnecting, cancellation) => await reconnecting.OpenAsync(cancellation)
        );
    }

    public async Task<IReadOnlyList<string>> CloseAsync()
    {
        Phases.Close();
        await Task.WhenAll(consumers.Select(consumer => consumer.Subscription.CloseAsync()));
        await Task.WhenAll(connections.Select(reconnecting => reconnecting.CloseAsync()));
        return
        [
            .. (await Task.WhenAll(topologies.Select(topology => topology.CloseAsync(plan.Keeps)))).SelectMany(
                problems => problems
            ),
        ];
    }

    private int ClientCount(int count) => count == 0 ? 0 : Math.Max(count, plan.Destinations.Count);

    private int ConsumersOf(int index) =>
        (ClientCount(plan.Consumers) - (index % plan.Destinations.Count) + plan.Destinations.Count - 1)
        / plan.Destinations.Count;

    private static Func<IBrokerConnection, CancellationToken, Task> InTurn(IEnumerable<Open> members) =>
        async (connection, cancellation) =>
        {
            foreach (var open in members)
            {
                await open(connection, cancellation);
            }
        };

    /// <summary>Deals producers or consumers out to the connections of their side.</summary>
    private IEnumerable<List<T>> ByConnection<T>(List<T> clients) =>
        clients
            .Index()
            .GroupBy(pair => pair.Index % plan.Connections, pair => pair.Item)
            .Select(group => group.ToList());
}
