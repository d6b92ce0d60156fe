using System.Collections.Concurrent;
using PerfOps.Text;

namespace PerfOps.Engine.Users;

/// <summary>What went wrong in the untimed steps of a load, which have no series to show it. Thread-safe.</summary>
internal sealed class UntimedStepWarnings
{
    private const int MaxFailureLength = 300;

    private readonly ConcurrentDictionary<string, (long Count, string First)> failures = new();
    private readonly ConcurrentDictionary<string, bool> withMetrics = new();

    /// <param name="failure">Is asked for its text only if it is the step's first.</param>
    public void AddFailure(string step, object failure) =>
        failures.AddOrUpdate(step, _ => (1, $"{failure}"), (_, known) => (known.Count + 1, known.First));

    public void AddMetrics(string step) => withMetrics[step] = true;

    /// <summary>The warnings of the load that has just ended. The next starts with none.</summary>
    public List<string> Take()
    {
        List<string> warnings =
        [
            .. failures.Select(pair =>
                $"The untimed step '{pair.Key}' failed {NumberFormat.Plural(pair.Value.Count, "time")}. "
                + $"The first: {Excerpts.Start(pair.Value.First, MaxFailureLength)}"
            ),
            .. withMetrics.Keys.Select(step =>
                $"The untimed step '{step}' has no series, so its metrics were not kept."
            ),
        ];
        failures.Clear();
        withMetrics.Clear();
        warnings.Sort(StringComparer.Ordinal);
        return warnings;
    }
}
