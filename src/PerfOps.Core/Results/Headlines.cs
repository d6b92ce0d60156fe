using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>
/// What every output says first of a result: its lead, and then one line for each series, worst first.
/// </summary>
internal sealed class Headlines(PerfResult result, VerdictCalculator judgement)
{
    public const string StrictRemark = "With -Strict, a warning fails the gate.";

    /// <summary>When the whole run has broken down, the other findings would only repeat its one cause.</summary>
    public IReadOnlyList<FindingLine> Lines =>
        field ??= judgement.Findings is [{ Harm.Kind: HarmKind.Breakdown } first, ..]
            ? [new(first.Severity, first.Series, first.Text, judgement.Findings.Count)]
            : [.. judgement.Findings.GroupBy(SubjectOf).Select(findings => LineOf([.. findings]))];

    /// <summary>The worst line, with the first error behind it, and with the answer of a search for capacity.</summary>
    public string Lead
    {
        get
        {
            var capacity = result.CapacityAnswer?.Text;
            string?[] sentences = Lines is [var worst, ..]
                ? [worst.Text, FirstError(), capacity, result.FailsByStrict ? StrictRemark : null]
                : [capacity ?? judgement.WithoutFindings];
            return string.Join(' ', sentences.OfType<string>());
        }
    }

    /// <summary>The lead, and how much it leaves out.</summary>
    public string Summary
    {
        get
        {
            if (Lines is not [var worst, ..])
            {
                return Lead;
            }

            var others = judgement.Findings.Count(finding => finding.Severity == worst.Severity) - worst.Findings;
            var noun = worst.Severity == Verdict.Fail ? "more failure" : "more warning";
            return others > 0 ? $"{Lead} And {NumberFormat.Plural(others, noun)}." : Lead;
        }
    }

    /// <summary>The lines after the lead, and then how many are left out.</summary>
    /// <param name="least">The lowest severity that counts; by default that of the lead.</param>
    public List<string> Further(int most, Verdict? least = null)
    {
        var lines = Lines.Skip(1).Where(line => line.Severity >= (least ?? Lines[0].Severity)).ToList();
        var rest = lines.Skip(most).ToList();
        var noun = rest.TrueForAll(line => line.Series is not (null or SeriesSummary.TotalName)) ? " series" : "";
        var shown = lines.Take(most).Select(line => line.Text);
        return rest.Count == 0 ? [.. shown] : [.. shown, $"And {NumberFormat.Count(rest.Count)} more{noun}."];
    }

    // A finding on the whole result that has no metric, such as a script's check, stands by itself.
    private static object SubjectOf(FindingRow finding) =>
        finding is { Series: null } or { Series: SeriesSummary.TotalName, Metric: null } ? finding : finding.Series;

    private static FindingLine LineOf(List<FindingRow> findings)
    {
        var worst = findings[0];
        var alike = findings
            .Skip(1)
            .Where(other => other.Severity == worst.Severity && other.Metric is not null)
            .ToList();
        var metrics = alike.Select(other => other.Metric!).Where(name => name != worst.Metric).Distinct().ToList();
        var verb = worst.Severity == Verdict.Fail ? "fails" : "warns";
        var also = metrics.Count == 0 ? "" : $" It also {verb} on {Excerpts.List(metrics, 5, name => name)}.";
        return new(worst.Severity, worst.Series, worst.Text + also, 1 + alike.Count);
    }

    private string? FirstError()
    {
        if (
            !result.HasFailedOnErrors
            || result.IsDown
            || result.ErrorCauses is not [{ FirstSeconds: { } at } first, ..]
        )
        {
            return null;
        }

        var place = result.Summaries.Count > 1 ? $" in {first.Series}" : "";
        var commonest = result.ErrorCauses.MaxBy(cause => cause.Count)!;
        var then =
            commonest != first && commonest.FirstSeconds is { } from
                ? $" The commonest was {commonest.Cause.TrimEnd('.')}, from {ErrorCause.Moment(from)}."
                : "";
        return $"The first error was {first.Cause.TrimEnd('.')}{place}, at {ErrorCause.Moment(at)}.{then}";
    }
}
