using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;

namespace PerfOps.History;

/// <summary>What results are compared with: a fixed result, a history, or nothing yet.</summary>
/// <param name="Absence">What to tell the user when there is nothing to compare with.</param>
internal sealed record Baseline(string Absence, PerfResult? Result = null, HistoryBaseline? History = null)
{
    public static readonly Baseline None = new("No -Baseline was given, so no relative limit was applied.");

    public bool IsEmpty => Result is null && History?.IsEmpty != false;

    /// <summary>
    /// Refuses a metric that the baseline lacks. With none, there is no telling what results will have.
    /// </summary>
    public void Check(Tolerance limits)
    {
        if (Result is not null)
        {
            limits.CheckMetrics(Result);
        }
    }

    public PerfResult Compare(PerfResult current, Tolerance limits)
    {
        limits = limits.WithSensitivity(current.Data.Runs.Any(run => run.RequiresSensitivity == true));
        return (
                Result is null ? History?.Compare(current, limits) : BaselineComparison.Compare(current, Result, limits)
            ) ?? BaselineComparison.WithoutBaseline(current, Absence, limits);
    }
}
