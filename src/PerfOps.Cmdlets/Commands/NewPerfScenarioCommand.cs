using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Values;

namespace PerfOps.Commands;

/// <summary>Makes a scenario from steps. It is checked when a plan is made of it.</summary>
[Cmdlet(VerbsCommon.New, "PerfScenario")]
[OutputType(typeof(PerfScenario))]
public sealed class NewPerfScenarioCommand : PerfCmdlet
{
    private static readonly Location FeedAt = CmdletContext.AtParameter(nameof(Feed));

    private readonly List<object?> rows = [];

    [Parameter(Position = 0)]
    public string? Name { get; set; }

    [Parameter(Mandatory = true, Position = 1), Alias("Steps"), AllowEmptyCollection, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? Step { get; set; }

    [Parameter(ValueFromPipeline = true)]
    public object?[]? Feed { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? FeedOrder { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter)), PlanData(typeof(string))]
    public string? FeedCommas { get; set; }

    [Parameter, Number(PlanLimits.MinWeight, PlanLimits.MaxWeight)]
    public double? Weight { get; set; }

    [Parameter]
    public IDictionary? Parameters { get; set; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate)]
    public double? Rate { get; set; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxUsers)]
    public int? Users { get; set; }

    [Parameter, Duration]
    public TimeSpan? Duration { get; set; }

    [Parameter, WholeNumber<long>(1, PlanLimits.MaxCount)]
    public long? Iterations { get; set; }

    [Parameter, Alias("Stages"), PlanData(typeof(IDictionary[]))]
    public IDictionary[]? Stage { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? Pacing { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Arrivals { get; set; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxUsers)]
    public int? MaxInFlight { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? WarmUp { get; set; }

    [Parameter, WholeNumber<long>(1, PlanLimits.MaxCount)]
    public long? MaxFailures { get; set; }

    [Parameter, Alias("Thresholds"), ArgumentCompleter(typeof(ChoiceCompleter)), PlanData(typeof(string[]))]
    public string[]? Threshold { get; set; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? Setup { get; set; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? Teardown { get; set; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? UserSetup { get; set; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? UserTeardown { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? OnFailure { get; set; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxRetries)]
    public int? Retries { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? RetryDelay { get; set; }

    [Parameter, Number(1, PlanLimits.MaxRetryBackoff)]
    public double? RetryBackoff { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? MaxRetryDelay { get; set; }

    private protected override void Process() => rows.AddRange(Feed ?? []);

    private protected override void Finish()
    {
        var load = new LoadOptions
        {
            Stages = Context.Data(nameof(Stage)),
            Rate = Rate,
            Users = Users,
            Duration = Duration,
            Iterations = Iterations,
            Pacing = Pacing,
            Arrivals = Arrivals,
            MaxInFlight = MaxInFlight,
        };
        var scenario = new PlanTable
        {
            { nameof(Name), Name },
            { nameof(Weight), Weight },
            { nameof(Parameters), Context.Data(nameof(Parameters)) },
            load.ToTable(),
            { nameof(Feed), BindFeed() },
            { nameof(FeedOrder), FeedOrder },
            { nameof(FeedCommas), Context.Data(nameof(FeedCommas)) },
            { nameof(OnFailure), OnFailure },
            { nameof(Retries), Retries },
            { nameof(RetryDelay), RetryDelay },
            { nameof(RetryBackoff), RetryBackoff },
            { nameof(MaxRetryDelay), MaxRetryDelay },
            { nameof(WarmUp), WarmUp },
            { nameof(MaxFailures), MaxFailures },
            { "Thresholds", Context.Data(nameof(Threshold)) },
            { nameof(Setup), Context.Data(nameof(Setup)) },
            { nameof(Teardown), Context.Data(nameof(Teardown)) },
            { nameof(UserSetup), Context.Data(nameof(UserSetup)) },
            { nameof(UserTeardown), Context.Data(nameof(UserTeardown)) },
            { "Steps", Context.Data(nameof(Step)) },
        };
        WriteObject(new PerfScenario(scenario.ToNode(Context.At)));
    }

    /// <summary>A file, or the rows that were given or piped; null for no feed.</summary>
    private DataNode? BindFeed()
    {
        var isPiped = MyInvocation.ExpectingInput;
        return rows.ConvertAll(row => row is PSObject wrapped ? wrapped.BaseObject : row) switch
        {
            [] when !isPiped && Feed is null => null,
            [FileInfo file] => new ObjectNode(FeedAt, new NamedFile(file.FullName)),
            [string path] when !isPiped => new ObjectNode(FeedAt, new NamedFile(Context.Paths.Resolve(path))),
            _ => new ListNode(FeedAt, [.. rows.Select(row => ObjectData.Row(row, FeedAt))]),
        };
    }
}
