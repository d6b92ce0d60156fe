namespace PerfOps.Formats.Results.NBomber;

/// <summary>NBomber's HTML report, from version 2. Its figures are JSON within a script, which is never run.</summary>
internal static partial class NBomberHtmlFormat
{
    private static readonly (string Statistic, string Key)[] Latency =
    [
        ("min", "MinMs"),
        ("mean", "MeanMs"),
        ("max", "MaxMs"),
        ("stddev", "StdDev"),
        ("p50", "Percent50"),
        ("p75", "Percent75"),
        ("p95", "Percent95"),
        ("p99", "Percent99"),
    ];

    public static bool Recognises(ResultSource source) =>
        source.Head.StartsWith('<') && Statistics().IsMatch(source.Text);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var report = Parse(source);
        var scenarios = report.ItemsAt("ScenarioStats");
        NBomberReport.Write(
            result,
            [.. scenarios.SelectMany(Steps)],
            report.FilledAt("TestInfo", "TestName"),
            scenarios.Select(scenario => scenario.FilledAt("Duration"))
        );
        var node = report.Get("NodeInfo");
        result.StartedAt = ResultDraft.Time(report.FilledAt("TestInfo", "Created"));
        result.Environment = new RunEnvironment(
            node.FilledAt("MachineName"),
            node.FilledAt("OS"),
            Cores: node.CoresAt("CoresCount")
        );
        result.Checks.AddRange(report.ItemsAt("Thresholds").Select(Check));
    }

    private static DataNode Parse(ResultSource source)
    {
        var text = source.Text;
        var found = Statistics().Match(text);
        var start = found.Index + found.Length;
        return JsonParser.ParseStart(text[start..], source.FileName, 1 + text.AsSpan(0, start).Count('\n'));
    }

    private static List<NBomberStep> Steps(DataNode scenario)
    {
        var name = scenario.RequiredText("ScenarioName");
        var steps = scenario
            .ItemsAt("StepStats")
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
            step.AmountAt(outcome, "Request", "Count") ?? throw step.At.Error($"the count of '{outcome}' is missing.");
        IEnumerable<(string, double?)> Times(string outcome) =>
            Latency.Select(figure => (figure.Statistic, step.AmountAt(outcome, "Latency", figure.Key)));

        var figures = SummaryStatistics.Counted(Count("Ok") + Count("Fail"), Count("Fail"), rate: null);
        figures["rps"] = step.AmountAt("Ok", "Request", "RPS");
        figures["failed_rps"] = step.AmountAt("Fail", "Request", "RPS");
        figures.SetLatency(figures["ok"] > 0 ? Times("Ok") : []);
        figures.SetLatency(figures["failed"] > 0 ? Times("Fail") : [], ofFailures: true);

        // The sizes are zero when the scenario reported none.
        var sizes = step.Get("Ok", "DataTransfer");
        if (sizes.AmountAt("MaxBytes") > 0)
        {
            figures["size_min"] = sizes.AmountAt("MinBytes");
            figures["size_mean"] = sizes.AmountAt("MeanBytes");
            figures["size_max"] = sizes.AmountAt("MaxBytes");
        }

        return figures;
    }

    private static CheckRow Check(DataNode threshold)
    {
        string?[] parts = [threshold.FilledAt("ScenarioName"), threshold.FilledAt("StepName")];
        var rule =
            $"{string.Join('/', parts.OfType<string>())}: {threshold.FilledAt("CheckExpression") ?? "set in code"}";
        var isBreached = new Field(threshold, "Thresholds").OpenMap().Required("IsFailed").Boolean();
        return new CheckRow(
            SeriesSummary.TotalName,
            rule,
            isBreached ? CheckVerdict.Fail : CheckVerdict.Pass,
            new CheckReason.ToolCheck($"NBomber's threshold '{rule}' {(isBreached ? "was breached" : "held")}.")
        );
    }

    [GeneratedRegex(
        """viewModel\s*=\s*\{\s*"?(FinalStats|NodeStats)"?\s*:\s*(?=\{)""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Statistics();
}
