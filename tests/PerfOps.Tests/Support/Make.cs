using PerfOps.History;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Thresholds;

namespace PerfOps.Tests.Support;

/// <summary>Builds results and plans from as little as a test needs to state.</summary>
internal static class Make
{
    public static Distribution Histogram(IEnumerable<double> milliseconds)
    {
        var builder = new DistributionBuilder();
        foreach (var value in milliseconds)
        {
            builder.Add((long)Math.Round(value * 1e6));
        }

        return builder.Build();
    }

    public static SeriesData Series(string name, IEnumerable<double> milliseconds, long failed = 0)
    {
        var latency = Histogram(milliseconds);
        return new SeriesData
        {
            Name = name,
            Counts = new RequestCounts(latency?.Count ?? 0, failed, 0, 0, 0, 0),
            Distributions = latency is null ? [] : new Dictionary<string, Distribution> { ["latency"] = latency },
            Errors = failed == 0 ? [] : [new ErrorGroup("HTTP 500", failed)],
        };
    }

    public static SeriesData Steady(string name, double milliseconds, int count = 1000, long failed = 0) =>
        Series(name, Enumerable.Repeat(milliseconds, count), failed);

    public static Run Run(params SeriesData[] series) =>
        new()
        {
            Id = Guid.NewGuid().ToString("N"),
            Seconds = 10,
            Environment = new RunEnvironment(),
            Series = series,
            Timeline = [],
            Warnings = [],
        };

    public static PerfResult Result(params SeriesData[] series) => Result(Run(series));

    public static PerfResult Result(params Run[] runs) => new("test", runs);

    public static PerfResult Repeats(params double[] milliseconds) =>
        Result([.. milliseconds.Select(value => Run(Steady("api", value)))]);

    /// <summary>One series "api" of timed code, with one run for each figure.</summary>
    public static PerfResult Timed(params double[] milliseconds) =>
        Result([.. milliseconds.Select(value => Run(Steady("api", value, 3) with { IsBenchmark = true }))]);

    public static HistoryBaseline History(IReadOnlyList<PerfResult> results, int runs) =>
        new([.. results.Select(result => new HistoryEntry("", result))], runs);

    public static PerfResult On(this PerfResult result, RunEnvironment machine) =>
        new(result.Data with { Runs = [.. result.Data.Runs.Select(run => run with { Environment = machine })] });

    /// <summary>A factor around 1, whose logarithm is normal.</summary>
    public static double Noise(this Random random, double deviation) =>
        Math.Exp(MathNet.Numerics.Distributions.Normal.Sample(random, 0, deviation));

    public static PerfResult Judge(this PerfResult result, params string[] rules) => RuleEvaluator.Apply(result, rules);

    /// <param name="parameters">YAML, keyed as a plan is.</param>
    public static Plan Plan(
        string yaml,
        string parameters = "{}",
        Dictionary<string, string> environment = null,
        string folder = "."
    ) =>
        PlanReader.Read(
            YamlParser.Parse(yaml, "api.yaml"),
            "api",
            Parameters(parameters),
            new PlanEnvironment(folder, name => environment?.GetValueOrDefault(name))
            {
                StepKinds = ProtocolList.StepKinds,
            }
        );

    public static Plan UrlPlan(string url, string parameters = "{}", string request = "") =>
        Plan($"Scenarios: {{ Steps: {{ Path: '{url}', {request} }} }}", parameters);

    /// <summary>What Test-PerfPlan would say.</summary>
    public static DiagnosticBag Inspect(DataNode plan)
    {
        var diagnostics = new DiagnosticBag();
        PlanReader.TryRead(
            plan,
            "api",
            Parameters("{}"),
            new PlanEnvironment(".", _ => null, IsInspection: true) { StepKinds = ProtocolList.StepKinds },
            diagnostics
        );
        return diagnostics;
    }

    public static RequestTemplate FirstRequest(this Plan plan) => ((HttpStep)plan.Scenarios[0].Steps[0]).Request;

    public static double? Metric(this PerfResult result, string name) =>
        result.Metrics.SingleOrDefault(row => row.Metric == name)?.Value;

    /// <summary>The causes of its failures; null when there are none.</summary>
    public static string Causes(this PerfResult result) =>
        result.Errors.Count == 0 ? null : string.Join("; ", result.Errors.Select(row => row.Cause));

    public static Answer Answer(this PerfResult result, string name) =>
        result.Data.Runs[0].Answers.Single(answer => answer.Name == name);

    public static string Refusal(Action action) => Assert.Throws<PerfOpsException>(action).Message;

    public static Fields Parameters(string yaml) => new Field(YamlParser.Parse(yaml, "parameters"), "").OpenMap();
}
