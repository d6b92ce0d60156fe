using PerfOps.Documents;
using PerfOps.Gates;
using PerfOps.Results;

namespace PerfOps.Plans;

/// <summary>Makes a plan from a file's data or from one request, with parameters on top. It sends nothing.</summary>
internal sealed class PlanReader
{
    private static readonly TimeSpan DefaultWaitTimeout = TimeSpan.FromSeconds(60);

    private readonly Fields plan;
    private readonly Fields parameters;
    private readonly PlanText text;
    private readonly StepReader steps;

    private PlanReader(Fields plan, Fields parameters, Func<string, string?> environment)
    {
        this.plan = plan;
        this.parameters = parameters;
        text = new PlanText(environment);
        steps = new StepReader(plan, parameters, text);
    }

    /// <param name="parameters">Keyed as a plan is.</param>
    public static Plan FromDocument(DataNode document, string name, Fields parameters, Func<string, string?> environment)
    {
        var plan = new Field(document, "").Map(PlanKeys.Plan);
        var reader = new PlanReader(plan, parameters, environment);
        return reader.Build(name, reader.ReadScenarios(plan.Required("Scenarios")));
    }

    /// <param name="request">Keyed as a step is.</param>
    public static Plan FromRequest(Fields request, Fields parameters, Func<string, string?> environment)
    {
        var reader = new PlanReader(new Fields(parameters.Owner, []), parameters, environment);
        var step = reader.steps.Read(request);
        var name = parameters["Name"] is { } given ? ReadName(given) : step.Name;
        return reader.Build(name, [new Scenario(name, 1, [step])]);
    }

    public static string ReadName(Field field) => field.Text().Trim() switch
    {
        "" => throw field.Error("a name cannot be empty."),
        var name when name.Equals(SeriesSummary.TotalName, StringComparison.OrdinalIgnoreCase) =>
            throw field.Error("'total' stands for all series together. Choose another name."),
        var name => name,
    };

    private static Rule ReadRule(Field field, List<string> series)
    {
        var written = field.Text();
        Rule rule;
        try
        {
            rule = RuleParser.Parse(written);
        }
        catch (PerfOpsException error)
        {
            throw field.Error(error.Message);
        }

        return rule.AppliesToTotal || series.Exists(rule.Selects)
            ? rule
            : throw field.Error($"In the rule '{rule.Text}': {RuleJudge.UnknownSeries(rule.Selector ?? "", series)}");
    }

    private Field? Setting(string key) => parameters[key] ?? plan[key];

    private Plan Build(string defaultName, List<Scenario> scenarios)
    {
        var load = LoadReader.Read(plan, parameters);
        var most = load.Model == LoadModel.Open ? Math.Ceiling(load.AreaUntil(load.Duration)) : double.MaxValue;
        if (Math.Min(most, load.Iterations ?? long.MaxValue) < scenarios.Count)
        {
            throw plan.Owner.Error($"the load ({load}) is too small to run each of the {scenarios.Count} scenarios once.");
        }

        var profile = LoadReader.ReadProfile(parameters) ?? LoadReader.ReadProfile(plan);
        var series = scenarios.SelectMany(scenario => scenario.Steps.Select(scenario.SeriesName)).ToList();
        return new Plan
        {
            Name = Setting("Name") is { } name ? ReadName(name) : defaultName,
            Load = load,
            Scenarios = scenarios,
            Thresholds = [.. plan["Thresholds"]?.Items().Select(item => ReadRule(item, series)) ?? []],
            Profile = profile,
            WarmUp = Setting("WarmUp")?.Duration() ?? (profile is null ? TimeSpan.Zero : Profile.WarmUp),
            Repeat = (int)(Setting("Repeat")?.Whole(1, 1000) ?? 1),
            HttpVersion = Setting("HttpVersion")?.Choice("HTTP version", ["1.1", "2", "2.0"]) is "2" or "2.0" ? new(2, 0) : new(1, 1),
            SkipCertificateCheck = Setting("SkipCertificateCheck")?.Boolean() ?? false,
            WaitFor = Setting("WaitFor") is { } waitFor ? ReadWaitFor(waitFor, scenarios[0].Steps[0]) : null,
            WaitTimeout = Setting("WaitTimeout")?.PositiveDuration() ?? DefaultWaitTimeout,
            Secrets = text.Secrets,
        };
    }

    private RequestStep ReadWaitFor(Field path, RequestStep first) =>
        steps.Read(new Fields(path, [("Path", path)]), first.HasOwnOrigin ? new Uri(first.Uri, "/") : null);

    private List<Scenario> ReadScenarios(Field list)
    {
        var scenarios = new List<Scenario>();
        var series = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var item in list.Items())
        {
            var fields = item.Map(PlanKeys.Scenario);
            var own = fields.Required("Steps").Items().Select(step => steps.Read(step.Map(PlanKeys.Step))).ToList();
            if (own.Count == 0)
            {
                throw item.Error("a scenario needs at least one step.");
            }

            var name = fields["Name"] is { } given ? ReadName(given)
                : own.Count == 1 ? own[0].Name
                : $"scenario{scenarios.Count + 1}";
            var scenario = new Scenario(name, fields["Weight"]?.Number(0.001, 1_000_000) ?? 1, own);
            if (own.Select(scenario.SeriesName).FirstOrDefault(one => !series.Add(one)) is { } repeated)
            {
                throw item.Error($"two steps would both be reported as '{repeated}'. Give each its own Name.");
            }

            scenarios.Add(scenario);
        }

        return scenarios.Count > 0 ? scenarios : throw list.Error("a plan needs at least one scenario.");
    }
}
