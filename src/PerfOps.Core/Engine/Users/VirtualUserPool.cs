using System.Collections.Concurrent;
using PerfOps.Engine.Transcripts;
using PerfOps.Text;

namespace PerfOps.Engine.Users;

/// <summary>The users of one run and what they share, from its set-up through its warm-up to its tear-down.</summary>
/// <param name="redact">Takes secrets out of a message.</param>
internal sealed class VirtualUserPool(TimeProvider time, Func<string, string> redact)
{
    private const int MaxLoggedLines = 1000;

    private readonly ConcurrentDictionary<(string Scenario, int Number), VirtualUser> users = new();
    private long loggedLines;

    public TimeProvider Time => time;

    /// <summary>The secrets that the plan states.</summary>
    public Secrets Secrets { get; init; } = new([]);

    /// <summary>Takes every request and reply of a run that is being debugged; null in any other.</summary>
    public Transcript? Transcript { get; set; }

    /// <summary>Takes the requests of a load that is made to explain the run; null in any other.</summary>
    public RequestJournal? Journal { get; set; }

    public UntimedStepWarnings UntimedWarnings { get; } = new();

    public ConcurrentDictionary<string, object?> Shared { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The user who does the run's own set-up and tear-down.</summary>
    public VirtualUser SetupUser { get; } = new(0);

    /// <summary>Ends the current load with a reason, once the iterations under way are done.</summary>
    public Action<string> StopLoad { get; set; } = _ => { };

    /// <summary>Starts no further iteration of one scenario in the current load, for a reason.</summary>
    public Action<string, string> StopScenario { get; set; } = (_, _) => { };

    /// <summary>Tells the user something while the test goes on. It may be called from any thread.</summary>
    public Action<string> Announce { get; set; } = _ => { };

    public string TestName { get; init; } = "";

    /// <summary>
    /// Announces a script's masked line, unless scripts have said so much that a log would be flooded.
    /// </summary>
    public void Log(string message)
    {
        var count = Interlocked.Increment(ref loggedLines);
        if (count <= MaxLoggedLines)
        {
            Announce(message + (count == MaxLoggedLines ? " (No further lines of scripts are shown.)" : ""));
        }
    }

    public string Redact(string text) => redact(text);

    /// <summary>
    /// A scenario's user of that number, who is the same in every iteration and every load of the run.
    /// </summary>
    public VirtualUser User(string scenario, int number) =>
        users.GetOrAdd((scenario, number), key => new VirtualUser(key.Number));

    public IEnumerable<VirtualUser> UsersOf(string scenario) =>
        users.Where(pair => pair.Key.Scenario == scenario).Select(pair => pair.Value);
}
