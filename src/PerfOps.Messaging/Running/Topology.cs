using PerfOps.Load;
using PerfOps.Messaging.Contract;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>Makes the destinations that are missing on one broker, and afterwards removes those and no others.</summary>
internal sealed class Topology
{
    private static readonly TimeSpan LongestRemoval = TimeSpan.FromSeconds(10);

    private readonly List<Creation> made = [];
    private readonly Endpoint endpoint;
    private readonly RigHost host;
    private readonly Line line;
    private readonly IReadOnlyList<string> destinations;
    private readonly bool forConsuming;
    private bool isChecked;

    public Topology(
        Endpoint endpoint,
        IReadOnlyList<string> destinations,
        bool forConsuming,
        RigHost host,
        Outages outages
    )
    {
        (this.endpoint, this.destinations, this.forConsuming, this.host) = (endpoint, destinations, forConsuming, host);
        line = new Line(endpoint, outages, DeclareAsync);
    }

    /// <summary>Whether messages may be taken that were meant for others.</summary>
    public bool MayTakeOthers { get; init; }

    /// <summary>Whether a consumer can tell the messages of others, and leave them.</summary>
    public bool KnowsItsOwn { get; init; }

    /// <summary>Whether a destination may be in use, so that consumers must leave what is not theirs.</summary>
    public bool NeedsCare { get; private set; }

    /// <summary>Ends once the destinations exist, also after a restart that lost them.</summary>
    public Task<ILink> Ready => line.Ready;

    public static bool NeedsConsent(Ownership ownership, Traits traits, bool knowsItsOwn) =>
        ownership == Ownership.Foreign || (ownership == Ownership.Unknown && (!knowsItsOwn || traits.AcksOnSend));

    public static string Objection(string destination) =>
        $"'{destination}' was not made by this run, and consuming from it destroys messages that may be somebody's.";

    public Task OpenAsync(CancellationToken stop) => line.OpenAsync(stop);

    /// <summary>What the broker says is waiting in all destinations; null when it does not.</summary>
    public async Task<long?> DepthAsync(CancellationToken cancellation)
    {
        try
        {
            long? sum = 0;
            for (var index = 0; index < destinations.Count && sum is not null; index++)
            {
                sum += (
                    await (await Ready.WaitAsync(cancellation))
                        .StateAsync(destinations[index], cancellation)
                        .WaitAsync(cancellation)
                )?.Depth;
            }

            return sum;
        }
        catch (Exception)
        {
            return null;
        }
    }

    public async Task<IReadOnlyList<string>> CloseAsync(bool keep)
    {
        var problems = new List<string>();
        foreach (var creation in keep ? [] : made.Distinct().Reverse())
        {
            try
            {
                using var deadline = new CancellationTokenSource(LongestRemoval);
                var link = Ready.IsCompletedSuccessfully
                    ? Ready.Result
                    : throw new PerfOpsException("The broker cannot be reached.");
                await link.RemoveAsync(creation, deadline.Token).WaitAsync(deadline.Token);
            }
            catch (Exception error)
            {
                problems.Add(
                    $"The {creation.Kind} '{creation.Name}' that the run made, and perhaps others, could not be removed. {Line.Explain(error)}"
                );
                break;
            }
        }

        await line.CloseAsync();
        return problems;
    }

    private async Task DeclareAsync(ILink link, CancellationToken cancellation)
    {
        foreach (
            var destination in isChecked || !forConsuming || MayTakeOthers
                ? []
                : destinations.Where(name => !host.Made.ContainsKey($"{endpoint.Name} {name}"))
        )
        {
            var ownership = await link.InspectAsync(destination, cancellation);
            NeedsCare |= ownership == Ownership.Unknown;
            if (NeedsConsent(ownership, endpoint.Traits, KnowsItsOwn))
            {
                throw new PerfOpsException($"{Objection(destination)} Give -Force to allow that.");
            }
        }

        var own = new List<Creation>();
        try
        {
            foreach (var destination in destinations)
            {
                var before = own.Count;
                await link.DeclareAsync(destination, forConsuming, own.Add, cancellation);
                if (own.Skip(before).Any(one => one.Name == destination))
                {
                    host.Made[$"{endpoint.Name} {destination}"] = true;
                }
            }
        }
        catch (Exception) when (!isChecked)
        {
            await Quietly.Close(() => Task.WhenAll(own.Select(one => link.RemoveAsync(one, CancellationToken.None))));
            throw;
        }

        // What is made again after a restart was somebody else's before.
        made.AddRange(isChecked ? [] : own);
        isChecked = true;
    }
}
