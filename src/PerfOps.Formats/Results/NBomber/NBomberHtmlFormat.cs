using System.Text.RegularExpressions;
using PerfOps.Formats.Importing;
using PerfOps.Parsing;
using PerfOps.Results;

namespace PerfOps.Formats.Results.NBomber;

/// <summary>NBomber's HTML report, from version 2. Its figures are JSON within a script, which is never run.</summary>
internal sealed partial class NBomberHtmlFormat : IResultFormat
{
    private static readonly (string Statistic, string Key)[] Latency =
    [
        ("min", "MinMs"),
        ("mean", "MeanMs"),
        ("max", "MaxMs"),
        ("p50", "Percent50"),
        ("p75", "Percent75"),
        ("p95", "Percent95"),
        ("p99", "Percent99"),
    ];

    public string Description => "NBomber";

    public bool Recognises(ResultSource source) => source.Head.StartsWith('<') && Statistics().IsMatch(source.Text);

    public void Read(ResultSource source, ResultDraft result)
    {
        var report = Parse(source);
        var scenarios = report.Get("ScenarioStats").AsItems();
        NBomberReport.Write(
            result,
            [.. scenarios.SelectMany(Steps)],
            report.Get("TestInfo", "TestName").AsText(),
            scenarios.Select(scenario => scenario.Get("Duration").AsText())
        );
        var node = report.Get("NodeInfo");
        result.StartedAt = ResultDraft.Time(report.Get("TestInfo", "Created").AsText());
        result.Environment = new RunEnvironment(
            node.Get("MachineName").AsText(),
            node.Get("OS").AsText(),
            Cores: node.Get("CoresCount").AsCores()
        );
        result.Checks.AddRange(report.Get("Thresholds").AsItems().Select(Check));
    }

    private static DataNode Parse(ResultSource source)
    {
        var text = source.Text;
        var found = Statistics().Match(text);
        var start = found.Index + found.Length;

        // The blank lines before it make an error name the line of the report.
        var lines = new string('\n', text.AsSpan(0, start).Count('\n'));
        return JsonParser.Parse(lines + text[start..EndOfObject(text, start)], source.FileName);
    }

    private static int EndOfObject(string text, int start)
    {
        var depth = 0;
        var isInString = false;
        for (var place = start; place < text.Length; place++)
        {
            switch (text[place])
            {
                case '\\':
                    place++;
                    break;
                case '"':
                    isInString = !isInString;
                    break;
                case '{' when !isInString:
                    depth++;
                    break;
                case '}' when !isInString && depth == 1:
                    return place + 1;
                case '}' when !isInString:
                    depth--;
                    break;
            }
        }

        return text.Length;
    }

    private static List<NBomberStep> Steps(DataNode scenario)
    {
        var name = scenario.RequiredText("ScenarioName");
        var steps = scenario
            .Get("StepStats")
            .AsItems()
            .Select(step => new NBomberStep(name, step.RequiredText("StepName"), Figures(step), step.At))
            .ToList();
        if (scenario.Get("Ok") is not null && !steps.Exists(step => step.IsWhole))
        {
            steps.Add(new NBomberStep(name, NBomberStep.Whole, Figures(scenario), scenario.At));
        }

        return steps;
    }

    private static SummaryStatistics Figures(DataNode step)
    {
        double Count(string outcome) =>
            step.Get(outcome, "Request", "Count").AsAmount()
            ?? throw step.At.Error($"the count of '{outcome}' is missing.");
        IEnumerable<(string, double?)> Times(string outcome) =>
            Latency.Select(figure => (figure.Statistic, step.Get(outcome, "Latency", figure.Key).AsAmount()));

        var figures = new SummaryStatistics();
        figures.SetCounts(Count("Ok") + Count("Fail"), Count("Fail"), rate: null);
        figures["rps"] = step.Get("Ok", "Request", "RPS").AsAmount();
        figures["failed_rps"] = step.Get("Fail", "Request", "RPS").AsAmount();
        figures.SetLatency(figures["ok"] > 0 ? Times("Ok") : []);
        figures.SetLatency(figures["failed"] > 0 ? Times("Fail") : [], ofFailures: true);

        // The sizes are zero when the scenario reported none.
        var sizes = step.Get("Ok", "DataTransfer");
        if (sizes.Get("MaxBytes").AsAmount() > 0)
        {
            figures["size_min"] = sizes.Get("MinBytes").AsAmount();
            figures["size_mean"] = sizes.Get("MeanBytes").AsAmount();
            figures["size_max"] = sizes.Get("MaxBytes").AsAmount();
        }

        return figures;
    }

    private static CheckRow Check(DataNode threshold)
    {
        string?[] parts = [threshold.Get("ScenarioName").AsText(), threshold.Get("StepName").AsText()];
        var rule =
            $"{string.Join('/', parts.OfType<string>())}: {threshold.Get("CheckExpression").AsText() ?? "set in code"}";
        var isBreached = new Field(threshold, "Thresholds").OpenMap().Required("IsFailed").Boolean();
        return new CheckRow(
            SeriesSummary.TotalName,
            rule,
            isBreached ? CheckVerdict.Fail : CheckVerdict.Pass,
            $"NBomber's threshold '{rule}' {(isBreached ? "was breached" : "held")}."
        );
    }

    [GeneratedRegex(
        """viewModel\s*=\s*\{\s*"?(FinalStats|NodeStats)"?\s*:\s*(?=\{)""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Statistics();
}
