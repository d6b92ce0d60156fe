using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Reports.Content;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Markdown;

/// <summary>A report for a pull request or a step summary: the verdict first, then the findings, worst first.</summary>
internal sealed partial class MarkdownReport : IReportFormat
{
    public string Name => "Markdown";

    public IReadOnlyList<string> Extensions => [".md", ".markdown"];

    public string Render(IReadOnlyList<PerfResult> results) => string.Join("\n", results.Select(Render));

    private static string Render(PerfResult result)
    {
        var page = new StringBuilder();
        page.Append("## ").Append(Mark(Facts.Severity(result))).Append(Facts.Headline(result));
        page.Append(": ").Append(Escape(result.Name)).Append("\n\n");
        page.Append("**Verdict:** ").Append(Escape(result.Summary)).Append('\n');
        AppendList(page, null, Facts.Load(result).Select(Fact));
        AppendList(page, "Answers", Facts.Answers(result).Select(Escape));
        AppendTable(page, Tables.Checks(result));
        AppendTable(page, Tables.Comparisons(result));
        AppendTable(page, Tables.Series(result));
        AppendTable(page, DetailTables.Trials(result));
        AppendTable(page, DetailTables.OwnMetrics(result));
        AppendTable(page, Tables.Errors(result));
        AppendTable(page, Tables.Runs(result));
        AppendList(page, "Warnings", result.Warnings.Select(warning => "⚠️ " + Escape(warning)));
        AppendList(page, "Environment", Facts.Environment(result).Select(Fact));
        return page.ToString();
    }

    private static string Fact((string Label, string Value) fact) => $"**{fact.Label}:** {Escape(fact.Value)}";

    private static void AppendList(StringBuilder page, string? title, IEnumerable<string> items)
    {
        if (string.Concat(items.Select(item => $"- {item}\n")) is { Length: > 0 } list)
        {
            page.Append(title is null ? "\n" : $"\n### {title}\n\n").Append(list);
        }
    }

    private static void AppendTable(StringBuilder page, Table table)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        void AppendRow(IEnumerable<string> cells) => page.Append("| ").AppendJoin(" | ", cells).Append(" |\n");

        page.Append("\n### ").Append(table.Title).Append("\n\n");
        AppendRow(table.Columns.Select(column => column.Title));
        AppendRow(table.Columns.Select(column => column.Kind == ColumnKind.Number ? "---:" : "---"));
        foreach (var row in table.Rows)
        {
            AppendRow(row.Cells.Zip(table.Columns, (cell, column) => column.Kind == ColumnKind.Verdict
                        ? Mark(row.Severity) + cell
                    : row.IsTotal && column.Kind == ColumnKind.Text ? $"**{cell}**"
                    : Escape(cell)));
        }
    }

    private static string Mark(Verdict severity) =>
        severity switch
        {
            Verdict.Pass => "✅ ",
            Verdict.Warn => "⚠️ ",
            Verdict.Fail => "❌ ",
            _ => "",
        };

    // Entities work on every host, where a backslash before '<' does not.
    public static string Escape(string text) =>
        Special()
            .Replace(LogText.Line(text), match => match.Value switch
                {
                    "<" => "&lt;",
                    "&" => "&amp;",
                    "@" => "@&#8203;",
                    var other => @"\" + other,
                });

    // An underscore inside a word, and '<' before a space, mean nothing in Markdown and stay as they are.
    [GeneratedRegex(@"[\\`*\[\]|~$#&]|@(?=\w)|<(?![ =])|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])")]
    private static partial Regex Special();
}
