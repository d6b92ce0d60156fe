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

        // After an abort, every rule that lacks data would only repeat the one cause.
        var reasons = result
            .Findings.Where(finding => finding.Severity >= stopsAt)
            .Take(isAborted ? 1 : int.MaxValue)
            .ToList();
        var lines = reasons.Take(MaxReasons).Select(finding => LogText.Line(finding.Text));
        var more = reasons.Count > MaxReasons ? $"\nAnd {reasons.Count - MaxReasons} more." : "";

        var causes = result
            .Causes.Take(MaxCauses)
            .Select(cause => $"\n{LogText.Line($"Why {cause.Series}: {cause.Summary}")}");
        var next = result.DebugAdvice is { } debug ? $"\n{debug}" : "";
        if (reasons.Count == 0)
        {
            return null;
        }

        return new(
            isAborted ? GateFailureKind.Aborted : GateFailureKind.GateFailed,
            $"'{result.Name}' failed the performance gate.\n"
                + $"{string.Join('\n', lines)}{more}{string.Concat(causes)}{next}",
            result
        );
    }
}
