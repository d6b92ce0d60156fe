using System.Collections.Concurrent;

namespace PerfOps.Engine.Users;

/// <summary>The users of one run and what they share, from its set-up through its warm-up to its tear-down.</summary>
/// <param name="redact">Takes secrets out of a message.</param>
internal sealed class VirtualUserPool(TimeProvider time, Func<string, string> redact)
{
    private readonly ConcurrentDictionary<(string Scenario, int Number), VirtualUser> users = new();

    public TimeProvider Time => time;

    public ConcurrentDictionary<string, object?> Shared { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The user who does the run's own set-up and tear-down.</summary>
    public VirtualUser SetupUser { get; } = new(0);

    /// <summary>Ends the current load with a reason, once the iterations under way are done.</summary>
    public Action<string> StopLoad { get; set; } = _ => { };

    public string Redact(string text) => redact(text);

    /// <summary>
    /// A scenario's user of that number, who is the same in every iteration and every load of the run.
    /// </summary>
    public VirtualUser User(string scenario, int number) =>
        users.GetOrAdd((scenario, number), key => new VirtualUser(key.Number));

    public IEnumerable<VirtualUser> UsersOf(string scenario) =>
        users.Where(pair => pair.Key.Scenario == scenario).Select(pair => pair.Value);
}
