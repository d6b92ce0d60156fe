using PerfOps.Load;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>The producers and consumers of a queue run, spread over its destinations and its connections.</summary>
internal sealed class Fleet
{
    private readonly QueueStep plan;
    private readonly List<Consumer> consumers;
    private readonly List<Topology> topologies = [];
    private readonly List<Line> lines = [];

    public Fleet(QueueStep plan, RigHost host)
    {
        this.plan = plan;
        Outages = new Outages(host.Time);
        Rounds = new Rounds(new SteadyClock(host.Time, host.ClockOffset), plan.Count);

        // No destination is left out: with more of them than producers or consumers, each of those serves several.
        var names = plan.Destinations;
        Producers =
        [
            .. Enumerable
                .Range(0, Spread(plan.Producers))
                .Select(index => new Producer(index, names[index % names.Count], plan, Rounds.Clock)),
        ];
        consumers =
        [
            .. Enumerable
                .Range(0, Spread(plan.Consumers))
                .Select(index => new Consumer(
                    index,
                    new(names[index % names.Count], index / names.Count, ConsumersOf(index)),
                    plan,
                    Rounds
                )),
        ];
        foreach (var endpoint in new[] { plan.Source, plan.Sink }.OfType<Endpoint>().Distinct())
        {
            topologies.Add(
                new Topology(endpoint, names, forConsuming: endpoint == plan.Source, host, Outages)
                {
                    MayTakeOthers = plan.MayTakeOthers,
                    KnowsItsOwn = plan.KnowsItsOwn,
                }
            );
        }

        foreach (var group in consumers.Index().GroupBy(pair => pair.Index % plan.Connections, pair => pair.Item))
        {
            lines.Add(Carry(plan.Source!, topologies[0], group.Select(one => (Open)one.OpenAsync), null));
        }

        foreach (
            var group in Producers
                .Index()
                .GroupBy(pair => pair.Index % plan.Connections, pair => pair.Item)
                .Select(group => group.ToList())
        )
        {
            lines.Add(
                Carry(plan.Sink!, topologies[^1], group.Select(one => (Open)one.OpenAsync), () =>
                    group.ForEach(one => one.GiveUp(new Failure("Connection lost", Outages.LastCause)))
                )
            );
            group.ForEach(one => one.Line = lines[^1]);
        }
    }

    private delegate Task Open(Contract.ILink link, CancellationToken cancellation);

    public List<Producer> Producers { get; }

    public Outages Outages { get; }

    public Rounds Rounds { get; }

    /// <summary>How many deliveries each message of a stream should make.</summary>
    public int CopiesOf(int stream) =>
        plan.Source?.Traits switch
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

        Rounds.NeedsCare = topologies[0].NeedsCare;
        await Parallel.ForEachAsync(
            lines,
            new ParallelOptions { MaxDegreeOfParallelism = 10, CancellationToken = stop },
            async (line, cancellation) => await line.OpenAsync(cancellation)
        );
    }

    public async Task<IReadOnlyList<string>> CloseAsync()
    {
        Rounds.Close();
        await Task.WhenAll(consumers.Select(consumer => consumer.CloseAsync()));
        await Task.WhenAll(lines.Select(line => line.CloseAsync()));
        return
        [
            .. (await Task.WhenAll(topologies.Select(topology => topology.CloseAsync(plan.Keeps)))).SelectMany(
                problems => problems
            ),
        ];
    }

    private int Spread(int count) => count == 0 ? 0 : Math.Max(count, plan.Destinations.Count);

    private int ConsumersOf(int index) =>
        (Spread(plan.Consumers) - (index % plan.Destinations.Count) + plan.Destinations.Count - 1)
        / plan.Destinations.Count;

    private Line Carry(Endpoint endpoint, Topology topology, IEnumerable<Open> members, Action? onBroken) =>
        new(endpoint, Outages, async (link, cancellation) =>
        {
            await topology.Ready.WaitAsync(cancellation);
            foreach (var open in members)
            {
                await open(link, cancellation);
            }
        })
        { OnBroken = onBroken };
}
