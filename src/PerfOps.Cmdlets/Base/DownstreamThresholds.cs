using System.Management.Automation;

namespace PerfOps.Base;

/// <summary>
/// Lets the cmdlet that is about to send load see the rules further down its pipeline. Only it knows which metrics and
/// series there will be, so only it can refuse a wrong rule before any traffic.
/// </summary>
internal static class DownstreamThresholds
{
    [field: ThreadStatic]
    private static List<(WeakReference<PerfCmdlet> Judge, string[] Rules)>? Announced { get; set; }

    public static void Announce(PerfCmdlet judge, string[] rules)
    {
        Announced ??= [];
        Announced.RemoveAll(entry => !entry.Judge.TryGetTarget(out var earlier) || earlier.IsDone);
        Announced.Add((new WeakReference<PerfCmdlet>(judge), rules));
    }

    public static IEnumerable<string> After(InvocationInfo source) =>
        (Announced ?? [])
            .Where(entry =>
                entry.Judge.TryGetTarget(out var judge) && !judge.IsDone && Follows(judge.MyInvocation, source)
            )
            .SelectMany(entry => entry.Rules);

    // Right after it. Anything in between might bring in other results.
    private static bool Follows(InvocationInfo later, InvocationInfo earlier) =>
        later.PipelinePosition == earlier.PipelinePosition + 1
        && (later.PipelineLength, later.HistoryId, later.ScriptName)
            == (earlier.PipelineLength, earlier.HistoryId, earlier.ScriptName);
}
