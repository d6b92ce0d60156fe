using PerfOps.Comparison.Methods;
using PerfOps.Execution;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Gates;

/// <summary>
/// Has a gate measure again: to record a baseline of several runs, or until a suspect comparison is settled.
/// </summary>
/// <param name="firstRuns">The runs that the plan itself asks for.</param>
/// <param name="announce">Told what the gate is about to do, and why. It is called from the thread of the run.</param>
internal sealed class GateRepeats(
    GateEvaluator judge,
    RepeatAllowance allowance,
    int firstRuns,
    TimeProvider time,
    Action<string> announce
) : IRepeatPolicy
{
    private long? firstLookAt;
    private bool isOutOfTime;

    private int Looks => allowance.MaxRuns - firstRuns + 1;

    public bool WantsAnotherRun(PerfResult soFar)
    {
        var runs = soFar.Data.Runs.Count;
        if (runs >= allowance.MaxRuns || ReasonToRepeat(judge.Judge(soFar, Looks)) is not { } reason)
        {
            return false;
        }

        // A target that hangs can stretch a run far beyond its plan, so the clock counts too.
        firstLookAt ??= time.GetTimestamp();
        var lastRun = TimeSpan.FromSeconds(soFar.Data.Runs[^1].Seconds ?? 0);
        isOutOfTime = time.GetElapsedTime(firstLookAt.Value) + lastRun > allowance.ExtraTime;
        if (isOutOfTime)
        {
            return false;
        }

        var most = judge.Mode == GateMode.Dump ? "" : "at most ";
        announce($"Measuring again, run {runs + 1} of {most}{allowance.MaxRuns}, because {reason}");
        return true;
    }

    /// <summary>The verdict on all the runs, with a warning if the gate would have liked more of them.</summary>
    public PerfResult Judge(PerfResult result)
    {
        var judged = judge.Judge(result, Looks);
        var runs = result.Data.Runs.Count;
        var isDump = judge.Mode == GateMode.Dump;
        var fallsShort = isDump ? runs < RuleConstants.EnoughRuns : !judged.Findings.Any(IsFailureOfTarget);
        if (!fallsShort || ReasonToRepeat(judged) is null)
        {
            return judged;
        }

        var shortfall = isDump
            ? $"The baseline holds {NumberFormat.Plural(runs, "run")}, which shows little of the noise."
            : $"The comparison is still open after {NumberFormat.Plural(runs, "run")}.";
        var obstacle = isOutOfTime ? RepeatAllowance.OutOfTime : allowance.Obstacle;
        var more = runs < RepeatAllowance.DefaultRuns ? RepeatAllowance.DefaultRuns : 2 * runs;
        return judged.With(
            [],
            warnings:
            [
                $"{shortfall} The gate did not measure again, because {obstacle}. -MaxRepeat {more} would allow it.",
            ]
        );
    }

    private static bool IsFailureOfTarget(FindingRow finding) =>
        finding is { Severity: Verdict.Fail, Code: not nameof(CheckReason.LimitNotVisible) };

    // One limit that more runs cannot bring into sight fails the gate in any case.
    private static string? ReasonToLookCloser(PerfResult judged) =>
        judged.Comparisons.All(row => row.BlindSpot?.MayBeRepeatedAway != false)
        && judged.Comparisons.FirstOrDefault(row => row.BlindSpot is not null) is { } blind
            ? $"it must see the limit on {blind.Metric}. {blind.Series}: {blind.BlindSpot!.Obstacle}"
            : null;

    // Null when more runs would change nothing: the result is clear, or something else has already failed it.
    private string? ReasonToRepeat(PerfResult judged)
    {
        // A target that has just asked for relief must not get the same load again.
        if (judged.HasBackedOff)
        {
            return null;
        }

        if (judge.Mode == GateMode.Dump)
        {
            return judged.Verdict == Verdict.Fail ? null : "a baseline of several runs shows how much they vary.";
        }

        var open = judged.Comparisons.Where(row => row.IsWorthRepeating).ToList();
        var isSettled =
            judged.Findings.Any(finding => IsFailureOfTarget(finding) && !finding.IsWorthRepeating)
            || judged.Comparisons.Any(row => row is { Verdict: ComparisonVerdict.Regressed, IsWorthRepeating: false });
        if (isSettled)
        {
            return null;
        }

        if (open.MaxBy(row => row.Severity) is not { } worst)
        {
            return ReasonToLookCloser(judged);
        }

        var doubt = worst.Verdict == ComparisonVerdict.Regressed ? "a failure must repeat" : "the comparison is open";
        return $"{doubt}. {worst.Series}: {worst.Why!.Statement}";
    }
}
