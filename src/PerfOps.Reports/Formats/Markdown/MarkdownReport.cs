using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Reports.Model;
using PerfOps.Reports.Terminal;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Markdown;

/// <summary>A report for a pull request or a step summary: the verdict first, then the findings, worst first.</summary>
internal sealed partial class MarkdownReport : TextReportFormat
{
    /// <summary>Fits a comment on GitHub, the strictest host.</summary>
    public const int DefaultMaxBytes = 65_000;

    private const int MaxCellLength = 400;
    private const int MaxCauses = 3;
    private const int MaxFurtherLines = 5;
    private const int MaxLeadingRows = 12;

    public override string Name => "Markdown";

    public override IReadOnlyList<string> Extensions => [".md", ".markdown"];

    /// <summary>What does not fit is cut from the ends of the tables, where the least urgent rows are.</summary>
    public override string Render(Report report)
    {
        var most = report.MaxBytes ?? DefaultMaxBytes;
        var trends = TestTrend.ChangeTable(TestTrend.In(report));
        var text = "";
        for (var rows = 2048; rows > 0; rows /= 2)
        {
            text = Render(report, trends, rows);
            if (Encoding.UTF8.GetByteCount(text) <= most)
            {
                return text;
            }
        }

        return SizeBudget.Cut(text, most, "\n\nCut to fit.\n");
    }

    private static string Render(Report report, Table trends, int rows)
    {
        var page = new StringBuilder();
        foreach (var story in TrendStory.Leading(report).Take(rows))
        {
            AppendHeading(page, story.Severity, story.Headline, $"the history of {story.Trend.Name}");
            AppendLead(page, "Trend", story.Lines[0], story.Lines.Skip(1).Append($"{story.About}."));
        }

        if (report.Results.Count > 1)
        {
            AppendHeading(page, report.Worst, NumberFormat.Plural(report.Results.Count, "result"));
            AppendLead(page, "Worst", $"{report.Worst.Name}: {report.Worst.Summary}", []);
            AppendTable(page, Tables.Overview("Results", report.WorstFirst), rows * 4);
        }

        foreach (var result in report.WorstFirst.Take(rows))
        {
            AppendHeading(page, result, result.Name);
            AppendLead(
                page,
                "Verdict",
                result.Headlines.Lead,
                result.Headlines.Further(Math.Min(rows, MaxFurtherLines))
            );
            AppendList(page, "Why", WorkTables.Why(result, MaxCauses).Select(Escape));
            if (result.IsPaired)
            {
                AppendChanges(page, result, rows);
                page.Append("\n<details><summary>All figures</summary>\n");
                AppendFigures(page, result, rows);
                AppendList(page, "Environment", ResultSummaryText.Environment(result).Select(Fact));
                page.Append("\n</details>\n");
            }
            else
            {
                AppendFigures(page, result, rows);
                AppendWarnings(page, result, rows);
                AppendList(page, "Environment", ResultSummaryText.Environment(result).Select(Fact));
            }
        }

        AppendRest(page, report.Results.Count - rows);
        AppendList(page, "Notes", report.Notes.Select(Escape), rows * 4);
        AppendTable(page, trends, rows);
        AppendTable(page, Tables.Overview("Earlier results", report.Earlier.Reverse()), Math.Min(rows, 10));
        return page.ToString();
    }

    // Two versions were measured to learn what changed, so that is all that shows until the reader asks for more.
    private static void AppendChanges(StringBuilder page, PerfResult result, int rows)
    {
        var title = ResultSummaryText.Baseline(result) is { } origin ? $"Changes since {Escape(origin)}" : "Changes";
        var checks = Tables.Checks(result);
        AppendTable(page, Tables.Changes(result) with { Title = title }, Math.Min(rows, MaxLeadingRows));
        AppendTable(
            page,
            checks with
            {
                Title = "Failed checks",
                Rows = [.. checks.Rows.Where(row => row.Severity != Verdict.Pass)],
            },
            Math.Min(rows, MaxLeadingRows)
        );
        AppendTable(page, DetailTables.Commits(result), rows);
        AppendWarnings(page, result, rows);
    }

    private static void AppendFigures(StringBuilder page, PerfResult result, int rows)
    {
        AppendList(page, null, ResultSummaryText.Load(result).Select(Fact));
        AppendList(page, "Answers", ResultSummaryText.Answers(result).Select(Escape), rows * 4);
        AppendTable(page, DetailTables.Trials(result), rows);
        var errors = Tables.Errors(result);
        if (result.HasFailedOnErrors)
        {
            AppendTable(page, errors, rows);
        }

        Table[] findings = [Tables.Checks(result), Tables.Comparisons(result)];
        Table[] figures =
        [
            Tables.Series(result),
            WorkTables.Work(result),
            DetailTables.Hosts(result),
            DetailTables.OwnMetrics(result),
            .. result.HasFailedOnErrors ? [] : new[] { errors },
            Tables.Runs(result),
        ];
        var worstFirst = findings.OrderByDescending(table => table.Rows.Select(row => row.Severity).FirstOrDefault());
        foreach (var table in worstFirst.Concat(figures))
        {
            AppendTable(page, table, rows);
        }

        AppendList(page, null, result.DebugAdvice is { } advice ? [advice] : []);
    }

    private static void AppendWarnings(StringBuilder page, PerfResult result, int rows) =>
        AppendList(
            page,
            "Warnings",
            ResultSummaryText.Warnings(result).Select(warning => "⚠️ " + Escape(warning)),
            rows * 4
        );

    private static void AppendLead(StringBuilder page, string label, string lead, IEnumerable<string> further)
    {
        page.Append("\n**").Append(label).Append(":** ").Append(Escape(lead)).Append('\n');
        AppendList(page, null, further.Select(Escape));
    }

    private static void AppendHeading(StringBuilder page, PerfResult result, string title) =>
        AppendHeading(page, ResultSummaryText.Severity(result), ResultSummaryText.Headline(result), title);

    private static void AppendHeading(StringBuilder page, Verdict severity, string headline, string title) =>
        page.Append(page.Length == 0 ? "## " : "\n## ")
            .Append(Mark(severity))
            .Append(headline)
            .Append(": ")
            .Append(Escape(title))
            .Append('\n');

    private static string Fact((string Label, string Value) fact) => $"**{fact.Label}:** {Escape(fact.Value)}";

    private static void AppendList(
        StringBuilder page,
        string? title,
        IEnumerable<string> items,
        int most = int.MaxValue
    )
    {
        if (items.ToList() is [_, ..] all)
        {
            page.Append(title is null ? "\n" : $"\n### {title}\n\n");
            page.AppendJoin("", all.Take(most).Select(item => $"- {item}\n"));
            AppendRest(page, all.Count - most);
        }
    }

    private static void AppendRest(StringBuilder page, int count)
    {
        if (count > 0)
        {
            page.Append("\nAnd ").Append(NumberFormat.Count(count)).Append(" more.\n");
        }
    }

    private static void AppendTable(StringBuilder page, Table table, int rows)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        void AppendRow(IEnumerable<string> cells) => page.Append("| ").AppendJoin(" | ", cells).Append(" |\n");

        page.Append("\n### ").Append(table.Title).Append("\n\n");
        AppendRow(table.Columns.Select(column => Escape(column.Title)));
        AppendRow(table.Columns.Select(column => column.Kind == ColumnKind.Number ? "---:" : "---"));
        var shown = table.First(rows).Rows;
        foreach (var row in shown)
        {
            AppendRow(
                row.Cells.Zip(
                    table.Columns,
                    (cell, column) =>
                        column.Kind == ColumnKind.Verdict ? Mark(row.Severity) + cell
                        : row.IsTotal && column.Kind == ColumnKind.Text ? $"**{cell}**"
                        : Escape(TextTable.Clip(cell, MaxCellLength))
                )
            );
        }

        AppendRest(page, table.Rows.Count - shown.Count);
    }

    private static string Mark(Verdict severity) =>
        severity switch
        {
            Verdict.Pass => "✅ ",
            Verdict.Warn => "⚠️ ",
            Verdict.Fail => "❌ ",
            _ => "",
        };

    // Entities work on every host, where a backslash before '<' does not. No line starts with this text, and '#' is
    // escaped, so it cannot be a CI log command either.
    public static string Escape(string text) =>
        Special()
            .Replace(
                LogText.Flat(text),
                match =>
                    match.Value switch
                    {
                        "<" => "&lt;",
                        "&" => "&amp;",
                        "@" => "@&#8203;",
                        var other => @"\" + other,
                    }
            );

    // An underscore inside a word, and '<' before a space, mean nothing in Markdown and stay as they are.
    [GeneratedRegex(@"[\\`*\[\]|~$#&]|@(?=\w)|<(?![ =])|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])")]
    private static partial Regex Special();
}
