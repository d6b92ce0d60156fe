using PerfOps.Templates;

namespace PerfOps.Load;

/// <summary>One pass of one user through a list of steps, with the variables that they share.</summary>
internal sealed class Iteration(Crowd crowd, VirtualUser user, long number, long seed) : IScope
{
    private Dictionary<string, object?>? data;

    public Crowd Crowd => crowd;

    public VirtualUser Owner => user;

    public int User => user.Number;

    public long Number => number;

    public bool IsWarmUp { get; init; }

    public Plans.Share Share { get; init; } = Plans.Share.Whole;

    /// <summary>Whether a rate started it, and not a user who was free.</summary>
    public bool IsArrival { get; init; }

    /// <summary>When its present step was due, on the run's clock.</summary>
    public TimeSpan Due { get; set; }

    /// <summary>
    /// Whether its present step has been redirected. It is kept here because a step that times out returns no outcome.
    /// </summary>
    public bool IsRedirected { get; set; }

    public Random Random => field ??= new SeededRandom(seed, number);

    public DateTimeOffset Now => crowd.Time.GetUtcNow();

    public IReadOnlyDictionary<string, object>? Row { get; set; }

    /// <summary>What a configuration file gives every iteration of the scenario.</summary>
    public IReadOnlyDictionary<string, object>? Settings { get; init; }

    /// <summary>What this iteration has extracted, on top of its feed row and of what its user's set-up left.</summary>
    public Dictionary<string, object?> Data => data ??= Inherit();

    public object? Variable(string name) =>
        data?.GetValueOrDefault(name)
        ?? user.Data.GetValueOrDefault(name)
        ?? Row?.GetValueOrDefault(name)
        ?? Settings?.GetValueOrDefault(name)
        ?? crowd.Shared.GetValueOrDefault(name);

    // What the set-up left beats the feed, so that a user who logged in with one row does not go on as another.
    private Dictionary<string, object?> Inherit()
    {
        var inherited = new Dictionary<string, object?>(user.Data, StringComparer.OrdinalIgnoreCase);
        foreach (
            var (name, value) in new[] { Row, Settings }
                .OfType<IReadOnlyDictionary<string, object>>()
                .SelectMany(table => table)
        )
        {
            inherited.TryAdd(name, value);
        }

        return inherited;
    }
}

/// <summary>One user of one scenario. Only one iteration uses it at a time.</summary>
/// <param name="number">From 1; 0 for the run's own set-up and tear-down.</param>
internal sealed class VirtualUser(int number)
{
    public int Number => number;

    public Dictionary<string, object?> Data { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>What a protocol keeps for the user, such as its cookies.</summary>
    public object? Session { get; set; }

    /// <summary>Whether its set-up has succeeded, so that it is owed a tear-down.</summary>
    public bool IsSetUp { get; set; }
}
