using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The reasons of a check.</summary>
internal static class CheckReason
{
    public sealed record RuleHeld(RuleReading Reading) : Reason(Reading.Describe(holds: true));

    public sealed record RuleBreached(RuleReading Reading) : Reason(Reading.Describe(holds: false));

    public sealed record NoData(Metric Metric, SeriesSummary Series)
        : Reason($"no data for {Metric.Name}: {WhyNoData(Metric, Series)}");

    public sealed record UnknownSeries(string Selector, IEnumerable<string> Names)
        : Reason($"no series matches '{Selector}'. {Suggestion.For(Selector, Names)}");

    public sealed record TagNotJudged(string Obstacle) : Reason($"it cannot be judged: {Obstacle}");

    public sealed record RuleMisfit(string Problem) : Reason(Problem);

    public sealed record ToleranceMisfit(IReadOnlyList<string> Problems) : Reason(string.Join(' ', Problems));

    public sealed record ScriptHeld(string Name) : Reason($"the check '{Name}' holds.");

    public sealed record ScriptBreached(string Name) : Reason($"the check '{Name}' does not hold.");

    public sealed record ScriptFailed(string Name, string Error)
        : Reason($"the check '{Name}' did not finish: {Error}");

    public sealed record ScriptUnclear(string Name, bool IsSilent)
        : Reason(
            IsSilent
                ? $"the check '{Name}' returned nothing. It must return $true or $false."
                : $"the check '{Name}' returned something other than one $true or $false."
        );

    /// <param name="Outcome">What the other tool's file says.</param>
    public sealed record ToolCheck(string Outcome) : Reason(Outcome);

    public sealed record CommandFailed(string Failure) : Reason($"the command {Failure}.");

    public sealed record NoLevelHeld(string LowestLevel, string? Objection)
        : Reason($"even {LowestLevel} did not hold. {Objection}");

    public sealed record ShardOutage(string Outage) : Reason($"in one shard, {Outage}");

    public sealed record NothingCompared(string? FirstCause)
        : Reason($"nothing could be compared with the baseline. {FirstCause}");

    public sealed record NotAllCompared(int Series, string Cause)
        : Reason($"{NumberFormat.Count(Series)} series could not be compared, which fails a check. {Cause}");

    public sealed record LimitNotVisible(string Metric, double LimitPercent, BlindSpot Cause)
        : Reason(
            $"the comparison cannot see the {NumberFormat.Percent(LimitPercent)} limit on {Metric}: {Cause.Obstacle}",
            Cause.Advice
        );

    public sealed record Recorded(string ModeSource)
        : Reason($"it was recorded as the baseline and not compared, as {ModeSource} asked.");

    public sealed record NotRecorded(string Objection) : Reason($"it was not recorded as the baseline. {Objection}");

    public sealed record NotWritten(string Problem) : Reason($"the gate could not keep its result. {Problem}");

    /// <param name="Step">The commit against its parent.</param>
    public sealed record FirstSlowCommit(TriedCommit Step)
        : Reason(
            $"the first slow commit is {CommitHash.Short(Step.Commit)}, '{Step.Subject}'.",
            $"Against its parent, {Step.Reason}"
        );

    /// <param name="Step">The commit with which half of the slowdown is there, against the one before it.</param>
    public sealed record SlowdownSpread(double TotalPercent, TriedCommit Step)
        : Reason(
            $"no one commit explains the change of {NumberFormat.Change(TotalPercent)}, which is spread over several.",
            $"Half of it is there by {CommitHash.Short(Step.Commit)}, "
                + $"which itself makes {NumberFormat.Change(Step.ChangePercent)}."
        );

    public sealed record SlowdownAmongSkipped(IReadOnlyList<string> Commits)
        : Reason(
            $"the first slow commit is one of {Excerpts.List(Commits, 10, hash => CommitHash.Short(hash))}.",
            "They cannot be told apart, since all but the last were skipped."
        );

    public sealed record SlowdownUnconfirmed(TriedCommit Step)
        : Reason($"the search ended at {CommitHash.Short(Step.Commit)}, but could not confirm it: {Step.Reason}");

    public sealed record NotReproduced(string Good, string Bad)
        : Reason($"the slowdown could not be reproduced: {Bad} was not shown to be slower than {Good}.");

    private static string WhyNoData(Metric metric, SeriesSummary series)
    {
        var knownNames = CustomMetrics.Names(SeriesSummary.Total(series.Runs)).Concat(MetricCatalog.CommonNames);
        return series.Counts switch
        {
            null => "the source does not state it.",
            { Outcomes: 0 } => "no request ended.",
            { Ok: 0 } when series.Errors.MaxBy(error => error.Count) is { } commonest =>
                $"no request succeeded ({commonest.Cause}).",
            { Ok: 0 } => "no request succeeded.",
            _ when metric.IsOfRun => "this run did not measure it.",
            _ when MetricCatalog.Find(metric.Name) is null =>
                $"nothing reported it. {Suggestion.For(metric.Name, knownNames)}",
            { Ok: 1 } when metric.IsSpread => "one sample shows no spread.",
            _ => "it has no samples.",
        };
    }
}
