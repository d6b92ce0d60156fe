namespace PerfOps.Results;

/// <summary>How much a finding matters beside others of its severity. Every output ranks by this alone.</summary>
/// <param name="Factor">
/// How many times worse a figure is than its limit or baseline. An error rate counts once more for each percent.
/// </param>
internal readonly record struct Harm(HarmKind Kind, double Factor = 1, bool IsOfErrors = false)
{
    /// <summary>Sorts the worst highest.</summary>
    public (HarmKind, double) Rank => (Kind, Factor);

    public static Harm Of(Reason reason) =>
        reason switch
        {
            ResultReason.Aborted or ResultReason.NothingSucceeded => new(HarmKind.Breakdown),

            // A missing baseline may be a mistyped path that has switched the comparison off.
            ResultReason.BaselineNotFound => new(HarmKind.Answer),
            ResultReason.Outage outage => OfErrors(outage.ErrorPercent),
            ResultReason.UnlimitedErrors errors => OfErrors(errors.ErrorPercent),
            ResultReason.Hang hang => new(HarmKind.Outage, 1 + hang.WaitingPercent, IsOfErrors: true),
            ResultReason.Stall or ResultReason.MessagesLost => new(HarmKind.Outage),
            _ => new(HarmKind.Unmeasured),
        };

    public static Harm Of(CheckRow check) =>
        check switch
        {
            { Severity: Verdict.Pass } => new(HarmKind.Unmeasured),
            {
                Code: nameof(CheckReason.FirstSlowCommit)
                    or nameof(CheckReason.SlowdownSpread)
                    or nameof(CheckReason.SlowdownAmongSkipped)
                    or nameof(CheckReason.SlowdownUnconfirmed)
                    or nameof(CheckReason.NotReproduced)
                    or nameof(CheckReason.NoLevelHeld)
            } => new(HarmKind.Answer),
            { Code: nameof(CheckReason.ShardOutage) } => new(HarmKind.Outage, IsOfErrors: true),
            { Metric: "errors", Actual: { } percent } => OfErrors(percent),
            { Metric: "ok_percent", Actual: { } percent } => OfErrors(100 - percent),

            // A file that stores no limit still ranks the series of one rule by their figures.
            { Actual: { } actual } => new(HarmKind.Measured, Apart(check.Limit ?? 0, actual), check.LimitsErrors),
            _ => new(HarmKind.Unmeasured),
        };

    public static Harm Of(ComparisonRow row) =>
        row switch
        {
            { Severity: Verdict.Pass } => new(HarmKind.Unmeasured),
            { Metric: "errors", Current: { } percent } => OfErrors(percent),
            { Baseline: { } before, Current: { } after } => new(
                HarmKind.Measured,
                row.ChangePercent * row.LimitPercent < 0 ? 1 : Apart(before, after)
            ),
            _ => new(HarmKind.Unmeasured),
        };

    private static Harm OfErrors(double percent) =>
        new(percent >= OutageFindings.DownPercent ? HarmKind.Outage : HarmKind.Measured, 1 + percent, IsOfErrors: true);

    // Zero has no ratio to anything, so the distance from it stands in.
    private static double Apart(double one, double other) =>
        one > 0 && other > 0 ? Math.Max(one / other, other / one) : 1 + Math.Abs(one - other);
}
