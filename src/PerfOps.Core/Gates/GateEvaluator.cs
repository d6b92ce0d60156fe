using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.History;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Gates;

/// <summary>
/// Gives a gate's result its verdict: by the rules, the profile's limits, and the baseline or its fitness to be one.
/// </summary>
/// <param name="Baseline">Null when the gate has none to compare with, as when it records one.</param>
internal sealed record GateEvaluator(GateMode Mode, IReadOnlyList<string> Rules, Tolerance Limits, Baseline? Baseline)
{
    private const string RecordedCheck = "recorded as the baseline";

    /// <summary>What chose the mode, if the parameter did not: a variable or a label.</summary>
    public string? ModeSource { get; init; }

    /// <summary>Whether a result that failed is recorded all the same.</summary>
    public bool IsForced { get; init; }

    /// <summary>Whether a judged result is to be written as the baseline.</summary>
    public static bool IsRecorded(PerfResult judged) =>
        judged.Checks.Any(check => check.Code == nameof(CheckReason.Recorded));

    /// <param name="looks">The most times that this gate may judge, with one more run each time.</param>
    public PerfResult Judge(PerfResult result, int looks = 1)
    {
        // The comparison leaves errors to the rules that limit them, so all rules come first.
        result = ApplyRules(result);
        if (Baseline is not null)
        {
            return InMode(Baseline.Compare(result, Limits with { Looks = looks }));
        }

        result = ToleranceValidator.Apply(result, null, Limits);
        return Mode == GateMode.Dump ? JudgeAsBaseline(result) : result;
    }

    /// <summary>Judges by the gate's rules, the tolerance file's and the profile's, which need no baseline.</summary>
    public PerfResult ApplyRules(PerfResult result) =>
        ProfileLimitEvaluator.Apply(ToleranceValidator.ApplyRules(RuleEvaluator.ApplyLeniently(result, Rules), Limits));

    /// <summary>A compared result as the mode judges it: a check fails whatever could not be compared.</summary>
    public PerfResult InMode(PerfResult compared) =>
        Mode == GateMode.Check ? BaselineComparison.RequireComplete(compared) : compared;

    private PerfResult JudgeAsBaseline(PerfResult result)
    {
        var objection = IsForced ? null : BaselineValidator.Objection(result);
        Reason reason = objection is null
            ? new CheckReason.Recorded(ModeSource ?? "-Mode")
            : new CheckReason.NotRecorded(objection);
        var warnings = new List<string>();
        if (ModeSource is not null)
        {
            warnings.Add($"This result: {reason.Text}");
        }

        if (objection is null && RunnerDisturbance.OfBaseline(result) is { } disturbance)
        {
            warnings.Add(disturbance);
        }

        var verdict = objection is null ? CheckVerdict.Pass : CheckVerdict.Fail;
        return result.With([new CheckRow(SeriesSummary.TotalName, RecordedCheck, verdict, reason)], null, warnings);
    }
}
