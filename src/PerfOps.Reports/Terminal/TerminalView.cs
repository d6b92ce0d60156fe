using System.Globalization;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Terminal;

/// <summary>A result as it shows at the prompt: the verdict, the figures, and whatever needs attention.</summary>
internal sealed class TerminalView(bool useColour)
{
    // One short of 80, since some consoles wrap a line that fills the last column.
    public const int Width = 79;

    private const int MaxFindings = 12;
    private const int MaxCauses = 3;
    private const int MaxSeries = 30;
    private const int MaxTrialColumns = 8;
    private const int MaxFailedSamples = 3;
    private const int MaxReplyLength = 200;

    private static readonly string[] SeriesColumns = ["Series", "Count", "Errors", "Rps", "p50", "p95", "p99", "Max"];

    private readonly List<string> lines = [];

    /// <summary>The warnings that stand just above the view, which it does not repeat.</summary>
    public IReadOnlyCollection<string> Printed { get; init; } = [];

    public string Render(PerfResult result)
    {
        var headline = ResultSummaryText.Headline(result).ToUpperInvariant();
        var severity = ResultSummaryText.Severity(result);
        var name = TextTable.Clip(LogText.Line(result.Name), Width - headline.Length - 2);
        lines.Add($"{Paint(headline, severity)}  {name}");

        // A failure's reason stays under its headline, where a reader looks for it.
        var reason = result.Findings is [var worst, ..] ? worst.Text : null;
        var showsSummary =
            severity != Verdict.None
            && !(severity == Verdict.Warn && Printed.Contains(reason) && result.CapacityAnswer is null);
        if (showsSummary)
        {
            AddWrapped("", result.Summary);
        }

        foreach (var (index, line) in WorkTables.Why(result, MaxCauses).Index())
        {
            AddWrapped((index == 0 ? "Why" : "").PadRight(8), line);
        }

        foreach (var (label, value) in ResultSummaryText.Load(result))
        {
            AddWrapped(label.PadRight(8), value);
        }

        foreach (var answer in ResultSummaryText.Answers(result))
        {
            AddWrapped("Answer  ", answer);
        }

        AddTable(DetailTables.Commits(result), MaxSeries, nameof(result.Commits));
        if (result.IsPaired)
        {
            AddComparisons(result);
        }

        var trials = DetailTables.Trials(result);
        AddTable(trials.With([.. trials.Columns.Take(MaxTrialColumns)]), MaxSeries, nameof(result.Trials));

        // An imported summary may state a mean and no median.
        var needsMean = result.Series.Any(row => row is { P50Ms: null, MeanMs: not null });
        string[] columns = needsMean ? [.. SeriesColumns, "Mean"] : SeriesColumns;
        AddTable(
            Tables.Series(result).Keep(column => columns.Contains(column.Title.Split(' ')[0])),
            MaxSeries,
            nameof(result.Series)
        );
        if (result.Comparisons.All(row => row.Verdict == ComparisonVerdict.New))
        {
            AddTable(WorkTables.Work(result), MaxSeries, nameof(result.Work));
            AddTable(WorkTables.Methods(result), MaxFindings, property: null);
        }

        AddTable(DetailTables.Hosts(result), MaxFindings, nameof(result.Hosts));
        AddTable(DetailTables.OwnMetrics(result), MaxFindings, nameof(result.Metrics));
        AddTable(Tables.Checks(result), MaxFindings, nameof(result.Checks));
        if (!result.IsPaired)
        {
            AddComparisons(result);
        }

        AddTable(Tables.Errors(result), MaxFindings, nameof(result.Errors));
        AddSamples(result);
        AddWarnings([
            .. ResultSummaryText.Warnings(result).Except(Printed).Where(warning => !showsSummary || warning != reason),
        ]);
        return string.Join('\n', lines);
    }

    // Only a dozen rows are shown, and of those that passed, the medians say most.
    private void AddComparisons(PerfResult result)
    {
        var comparisons = result.WorstComparisons().OrderBy(row => !Tables.IsLeading(row));
        AddTable(
            Tables.Comparisons(comparisons).Keep(column => column.Title != "90% interval"),
            MaxFindings,
            nameof(result.Comparisons)
        );
    }

    private void AddWarnings(List<string> warnings)
    {
        if (warnings.Count > 0)
        {
            lines.Add("");
        }

        warnings.ForEach(warning => AddWrapped("Warning ", warning, Verdict.Warn));
    }

    /// <summary>The first failure of the first causes, and the slowest request.</summary>
    private void AddSamples(PerfResult result)
    {
        var failures = DetailTables.FirstFailures(result).Take(MaxFailedSamples).ToList();
        var slowest = result.Samples.MaxBy(row => row.DurationMs);
        if (slowest is not null || result.DebugAdvice is not null)
        {
            lines.Add("");
        }

        failures.ForEach(row => AddSample("Failed  ", row));
        if (slowest is not null && !failures.Contains(slowest))
        {
            AddSample("Slowest ", slowest);
        }

        if (result.DebugAdvice is { } advice)
        {
            AddWrapped("Next    ", advice);
        }
    }

    private void AddSample(string label, SampleRow row)
    {
        var sent = row.At.UtcDateTime.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture);
        string?[] facts =
        [
            $"{row.Series} at {sent} UTC",
            NumberFormat.Milliseconds(row.DurationMs),
            row.Failure,
            row.TraceId is null ? null : $"trace {row.TraceId}",
        ];
        AddWrapped(label, string.Join(", ", facts.OfType<string>()));
        if (row is { Failure: not null, ResponseBody: { } body })
        {
            AddWrapped(
                new string(' ', label.Length),
                Excerpts.Start(PageText.IfLongerThan(MaxReplyLength, body), MaxReplyLength)
            );
        }
    }

    private void AddTable(Table table, int maxRows, string? property)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        var shown = table.Rows.Where((row, index) => index < maxRows || row.IsTotal).ToList();
        lines.Add("");
        lines.AddRange(
            TextTable.Draw((table with { Rows = shown }).Keep(column => column.Kind != ColumnKind.Note), Width, Paint)
        );
        if (shown.Count < table.Rows.Count)
        {
            var place = property is null ? "an HTML report" : $".{property}";
            lines.Add($"... and {NumberFormat.Count(table.Rows.Count - shown.Count)} more in {place}");
        }
    }

    private void AddWrapped(string label, string text, Verdict severity = Verdict.None)
    {
        var lead = severity == Verdict.None ? label : Paint(label, severity);
        foreach (var line in TextTable.Wrap(text, Width - label.Length))
        {
            lines.Add(lead + line);
            lead = new string(' ', label.Length);
        }
    }

    private string Paint(string text, Verdict severity)
    {
        var code = severity switch
        {
            Verdict.Pass => "32",
            Verdict.Warn => "33",
            Verdict.Fail => "31",
            _ => "1",
        };
        return useColour ? $"\e[{code}m{text}\e[0m" : text;
    }
}
