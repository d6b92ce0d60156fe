using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Gates;

/// <summary>The last word: only results that ran to their end, were judged and held may pass.</summary>
internal static class GateDecision
{
    private const int MaxReasons = 10;
    private const int MaxCauses = 3;

    /// <param name="strict">Whether a warning stops the gate too.</param>
    public static GateFailure? FindFailure(IReadOnlyList<PerfResult> results, bool strict)
    {
        if (results.Count == 0)
        {
            return new(
                GateFailureKind.NoResult,
                "No result reached the gate, so nothing was tested. An export earlier in the pipeline needs -PassThru."
            );
        }

        var refusals = results
            .Select(result => Refuse(result, strict ? Verdict.Warn : Verdict.Fail))
            .OfType<GateFailure>()
            .ToList();
        return refusals.Count == 0
            ? null
            : refusals[0] with
            {
                Message = string.Join('\n', refusals.Select(one => one.Message)),
            };
    }

    public static string PassedWithWarning(PerfResult result) =>
        $"'{result.Name}' passed with a warning. {result.Summary}";

    private static GateFailure? Refuse(PerfResult result, Verdict stopsAt)
    {
        var isAborted = result.Status == RunStatus.Aborted;
        if (result.Verdict == Verdict.None && !isAborted)
        {
            var advice = "Pipe it through Test-PerfTolerance or Compare-PerfBaseline first.";
            return new(
                GateFailureKind.NotJudged,
                $"Nothing judged '{result.Name}', so it cannot pass. {advice}",
                result
            );
        }

        if (result.Findings.All(finding => finding.Severity < stopsAt))
        {
            return null;
        }

        string?[] lines =
        [
            $"'{result.Name}' failed the performance gate.",
            result.Headlines.Lead,
            .. result.Headlines.Further(MaxReasons - 1, stopsAt),
            result is { Verdict: Verdict.Warn, FailsByStrict: false } ? Headlines.StrictRemark : null,
            .. result.Causes.Take(MaxCauses).Select(cause => $"Why {cause.Series}: {cause.Summary}"),
            result.Causes.Count > MaxCauses
                ? $"And {NumberFormat.Plural(result.Causes.Count - MaxCauses, "smaller cause")}."
                : null,
            result.DebugAdvice,
        ];
        return new(
            isAborted ? GateFailureKind.Aborted : GateFailureKind.GateFailed,
            string.Join('\n', lines.OfType<string>().Select(LogText.Line)),
            result
        );
    }
}
