using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.History;

/// <summary>
/// Holds a result against the last good runs of its test, and against the level at which those started. It goes by
/// the results' heads, and reads only those that it takes or has to pass over.
/// </summary>
/// <param name="history">Oldest first.</param>
/// <param name="runs">How many runs make the baseline.</param>
internal sealed class HistoryBaseline(IReadOnlyList<HistoryEntry> history, int runs)
{
    public const int DefaultRuns = 10;

    private static readonly string[] MainBranches = ["main", "master", "trunk"];

    public bool IsEmpty => history.Count == 0;

    /// <summary>Whether the user has picked the branches, so that they are taken as they are.</summary>
    public bool IsBranchStated { get; init; }

    /// <summary>Null when the history holds nothing to compare with.</summary>
    public PerfResult? Compare(PerfResult current, Tolerance tolerance)
    {
        var head = ResultHead.Of(current);
        var ownRuns = current.Data.Runs.Select(run => run.Id).OfType<string>().ToHashSet();
        bool IsUsable(HistoryEntry entry) =>
            entry.IsGood && entry.Result?.Data.Runs.Any(run => ownRuns.Contains(run.Id ?? "")) == false;

        var ofTest = new UsableResults(history, IsUsable).Where(other => other.Test == head.Test);
        if (ofTest.Newest is null)
        {
            return null;
        }

        var warnings = new List<string>();
        var ofBranch = IsBranchStated ? ofTest : OfBranch(ofTest, BranchOf(head), warnings);
        bool IsSameHardware(ResultHead other) => !other.Run.Environment.HasOtherHardwareThan(head.Run.Environment);

        // A pin accepts a new level, so what came before it is no baseline any more.
        var alike = ofBranch.Prefer(IsSameHardware);
        var pinned = alike.LatestPin;
        if (pinned is null && ofBranch.LatestPin is not null)
        {
            warnings.Add(
                "The pinned baseline is from other hardware, so it does not hold here. Pin a result of this machine."
            );
        }

        var sincePin = alike.From(pinned);
        var steps = StepsOf(sincePin.Prefer(other => StepsOf(other) == StepsOf(head)).Newest!.Head);
        var good = sincePin.Where(other => StepsOf(other) == steps);
        var handedOn = sincePin.Where(other => other.HasStartingLevels && !ReferenceEquals(other, pinned?.Head)).Newest;
        var firstRuns = good.FirstRuns(CreepGuard.FirstRuns);
        var creep = new CreepGuard(current, tolerance, pinned?.Result, handedOn?.Result, firstRuns);
        var baseline = new PerfResult(current.Name, good.LastRuns(runs));
        var compared = BaselineComparison.Compare(current, baseline, tolerance, creep.Judge);

        // Levels from another machine must not be handed on to this one's later results.
        var levels = IsSameHardware(alike.Newest!.Head) ? creep.LevelsToHandOn : null;
        return new PerfResult(compared.Data with { StartingLevels = levels }).WithComparisonWarnings(warnings);
    }

    private static string? StepsOf(ResultHead head) => head.Run.Workload?.Fingerprint;

    private static string? BranchOf(ResultHead head) => head.Run.Environment.Branch;

    // A branch with a level of its own keeps it. A young one, such as that of a pull request, goes by the main branch.
    // Results that name no branch belong to every one.
    private static UsableResults OfBranch(UsableResults usable, string? own, List<string> warnings)
    {
        UsableResults On(string? branch) => usable.Where(head => BranchOf(head) == branch);
        bool Has(string? branch) => On(branch).Newest is not null;

        var hasOwn = own is not null && Has(own);
        var hasLevel =
            hasOwn
            && (
                On(own).LatestPin is not null
                || On(own).LastRuns(RuleConstants.EnoughRuns).Count == RuleConstants.EnoughRuns
            );
        var chosen = hasLevel ? own : MainBranches.FirstOrDefault(Has) ?? (hasOwn ? own : null);
        if (chosen is not null || Has(null))
        {
            return usable.Where(head => BranchOf(head) is null || BranchOf(head) == chosen);
        }

        var branches = usable.Heads.CountBy(head => BranchOf(head) ?? "").Where(branch => Has(branch.Key)).ToList();
        var busiest = branches.MaxBy(branch => branch.Value).Key;
        if (branches.Count > 1)
        {
            warnings.Add(
                $"The history mixes {NumberFormat.Count(branches.Count)} branches, "
                    + "and none is this result's or the main one. "
                    + $"It was compared with the branch '{busiest}'; -Branch picks another."
            );
        }

        return On(busiest);
    }
}
