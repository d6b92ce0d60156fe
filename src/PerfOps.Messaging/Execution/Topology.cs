using PerfOps.Engine;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// Makes the destinations that are missing on one broker, and afterwards removes those and no others.
/// </summary>
internal sealed class Topology(
    BrokerEndpoint endpoint,
    IReadOnlyList<string> destinations,
    bool forConsuming,
    StepServices services,
    OutageTracker outages
)
{
    private static readonly TimeSpan RemovalTimeout = TimeSpan.FromSeconds(10);

    private readonly List<CreatedResource> made = [];
    private readonly CreatedDestinations createdByRun = services.Shared(() => new CreatedDestinations());
    private bool isChecked;
    private int connectionCount;

    /// <summary>Whether messages may be taken that were meant for others.</summary>
    public bool AllowConsumeExisting { get; init; }

    /// <summary>Whether others could know the names, which they cannot when those were made up.</summary>
    public bool IsNamed { get; init; }

    /// <summary>Whether a consumer can tell the messages of others, and leave them.</summary>
    public bool KnowsItsOwn { get; init; }

    /// <summary>Is told how long each connection for messages took until it was ready for them.</summary>
    public Action<TimeSpan>? OnConnected { get; init; }

    /// <summary>Whether a destination may be in use, so that consumers must leave what is not theirs.</summary>
    public bool NeedsCare { get; private set; }

    /// <summary>Whether, as far as the broker can tell, others may consume from a destination too.</summary>
    public bool MayHaveRivals { get; private set; }

    /// <summary>The most consumers that the broker has counted on all destinations together.</summary>
    public long MostConsumers { get; private set; }

    /// <summary>What it has made, such as "the queue 'orders'".</summary>
    public IEnumerable<string> Made => made.Select(created => $"the {created.Kind} '{created.Name}'");

    /// <summary>Ends once the destinations exist, also after a restart that lost them.</summary>
    private Task<IBrokerConnection> Ready => Connection.Ready;

    private ReconnectingConnection Connection =>
        field ??= new(endpoint.Broker, new HostRotation(endpoint.Hosts, 0, services.Time), outages, DeclareAsync);

    public static bool NeedsConsent(Ownership ownership, BrokerCapabilities capabilities, bool knowsItsOwn) =>
        ownership switch
        {
            Ownership.Foreign => true,
            Ownership.Shared => knowsItsOwn,
            Ownership.Unknown => !knowsItsOwn || capabilities.AcksOnSend,
            _ => false,
        };

    public static string Objection(string destination) =>
        $"'{destination}', or its exchange, was not made by this run. Consuming destroys messages "
        + "that may be somebody's, "
        + "and what is published may reach others.";

    public Task OpenAsync(CancellationToken stop) => Connection.OpenAsync(stop);

    /// <summary>A connection for messages, on which <paramref name="attach"/> finds the destinations there.</summary>
    public ReconnectingConnection Connect(
        Func<IBrokerConnection, CancellationToken, Task> attach,
        Action? onBroken = null
    )
    {
        var firstHost = endpoint.Capabilities.SpreadsConnections ? connectionCount++ : 0;
        return new(endpoint.Broker, new HostRotation(endpoint.Hosts, firstHost, services.Time), outages, attach)
        {
            Prerequisite = () => Ready,
            OnBroken = onBroken,
            OnConnected = OnConnected,
        };
    }

    /// <summary>What the broker says is waiting in all destinations; null when it does not.</summary>
    public async Task<long?> DepthAsync(CancellationToken cancellation)
    {
        try
        {
            long? sum = 0;
            long consumers = 0;
            for (var index = 0; index < destinations.Count && sum is not null; index++)
            {
                var connection = await Ready.WaitAsync(cancellation);
                var state = await connection.StateAsync(destinations[index], cancellation).WaitAsync(cancellation);
                sum += state?.Depth;
                consumers += state?.Consumers ?? 0;
            }

            MostConsumers = Math.Max(MostConsumers, consumers);
            return sum;
        }
        catch (Exception)
        {
            return null;
        }
    }

    /// <param name="keep">Whether to leave what the run made.</param>
    /// <returns>Warnings about what could not be removed.</returns>
    public async Task<IReadOnlyList<string>> CloseAsync(bool keep)
    {
        var warnings = keep ? [] : await RemoveCreatedAsync();
        await Connection.CloseAsync();
        return warnings;
    }

    // It gives up at the first failure, since each further one could take as long.
    private async Task<List<string>> RemoveCreatedAsync()
    {
        foreach (var created in made.Distinct().Reverse())
        {
            try
            {
                if (!Ready.IsCompletedSuccessfully)
                {
                    throw new PerfOpsException("The broker cannot be reached.");
                }

                using var deadline = new CancellationTokenSource(RemovalTimeout);
                await Ready.Result.RemoveAsync(created, deadline.Token).WaitAsync(deadline.Token);
            }
            catch (Exception error)
            {
                var what = $"The {created.Kind} '{created.Name}' that the run made, and perhaps others,";
                return [$"{what} could not be removed. {ReconnectingConnection.Explain(error)}"];
            }
        }

        return [];
    }

    private async Task RefuseForeignDestinationsAsync(IBrokerConnection connection, CancellationToken cancellation)
    {
        foreach (var destination in destinations.Where(name => !createdByRun.Contains(endpoint, name)))
        {
            var ownership = await connection.InspectAsync(destination, cancellation);
            NeedsCare |= ownership == Ownership.Unknown;
            if (NeedsConsent(ownership, endpoint.Capabilities, KnowsItsOwn))
            {
                throw new PerfOpsException($"{Objection(destination)} Give -Force to allow that.");
            }
        }
    }

    // RabbitMQ counts a queue's consumers. Elsewhere, any destination that took consent may have some.
    private async Task<bool> HasUnseenConsumersAsync(IBrokerConnection connection, CancellationToken cancellation)
    {
        foreach (var destination in destinations)
        {
            if (
                await connection.InspectAsync(destination, cancellation) is Ownership.Foreign or Ownership.Unknown
                && await connection.TraitsAsync(destination, cancellation) is not { Consumers: 0 }
            )
            {
                return true;
            }
        }

        return false;
    }

    private async Task DeclareAsync(IBrokerConnection connection, CancellationToken cancellation)
    {
        if (!isChecked && forConsuming && !AllowConsumeExisting)
        {
            await RefuseForeignDestinationsAsync(connection, cancellation);
        }
        else if (!isChecked && forConsuming && IsNamed)
        {
            MayHaveRivals = await HasUnseenConsumersAsync(connection, cancellation);
        }

        var own = new List<CreatedResource>();
        try
        {
            foreach (var destination in destinations)
            {
                var before = own.Count;
                await connection.DeclareAsync(destination, forConsuming, own.Add, cancellation);
                if (own.Skip(before).Any(one => one.Name == destination))
                {
                    createdByRun.Add(endpoint, destination);
                }
            }
        }
        catch (Exception) when (!isChecked)
        {
            await BestEffort.Close(() =>
                Task.WhenAll(own.Select(one => connection.RemoveAsync(one, CancellationToken.None)))
            );
            throw;
        }

        // What is made again after a restart was somebody else's before.
        if (!isChecked)
        {
            made.AddRange(own);
            isChecked = true;
        }
    }
}
