using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.New, "PerfScenario")]
[OutputType(typeof(PerfScenario))]
public sealed class NewPerfScenarioCommand : PerfCmdlet
{
    private static readonly Location FeedAt = new("-Feed");

    private readonly List<object?> rows = [];

    [Parameter(Position = 0)]
    public string? Name { get; set; }

    [Parameter(Mandatory = true, Position = 1), Alias("Steps")]
    public object[]? Step { get; set; }

    [Parameter(ValueFromPipeline = true)]
    public object?[]? Feed { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? FeedOrder { get; set; }

    [Parameter]
    public object? Weight { get; set; }

    [Parameter]
    public IDictionary? Parameters { get; set; }

    [Parameter]
    public object? Rate { get; set; }

    [Parameter]
    public object? Users { get; set; }

    [Parameter]
    public object? Duration { get; set; }

    [Parameter]
    public object? Iterations { get; set; }

    [Parameter, Alias("Stages")]
    public object? Stage { get; set; }

    [Parameter]
    public object? Pacing { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Arrivals { get; set; }

    [Parameter]
    public object? MaxInFlight { get; set; }

    [Parameter]
    public object? UserSetup { get; set; }

    [Parameter]
    public object? UserTeardown { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? OnFailure { get; set; }

    [Parameter]
    public object? Retries { get; set; }

    private protected override void Process() => rows.AddRange(Feed ?? []);

    private protected override void Finish()
    {
        DataNode? feed = rows.Select(row => row is PSObject wrapped ? wrapped.BaseObject : row).ToList() switch
        {
            [] when !MyInvocation.ExpectingInput && Feed is null => null,
            [FileInfo file] => new ObjectNode(FeedAt, new NamedFile(file.FullName)),
            [string path] when !MyInvocation.ExpectingInput => new ObjectNode(FeedAt, new NamedFile(ResolvePath(path))),
            _ => new ListNode(FeedAt, [.. rows.Select(row => ObjectData.Row(row, FeedAt))]),
        };
        WriteObject(new PerfScenario(Arguments.Map(PlanKeys.Scenario.Except([nameof(Feed)]), (nameof(Feed), feed))));
    }
}
