using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Messaging.Plans;
using PerfOps.Parameters;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Scripts;

namespace PerfOps.Commands;

/// <summary>Makes a step for a scenario. It is checked when a plan is made of it.</summary>
[Cmdlet(VerbsCommon.New, "PerfStep", DefaultParameterSetName = Request)]
[OutputType(typeof(PerfStep))]
public sealed class NewPerfStepCommand : PerfCmdlet
{
    private const string Request = nameof(Request);

    [Parameter(Position = 0)]
    public string? Name { get; set; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = Request), Alias("Uri", "Url")]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = nameof(ScriptBlock))]
    public ScriptBlock? ScriptBlock { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Pause)), PlanData(typeof(string))]
    public string? Pause { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Publish))]
    public string? Publish { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Consume))]
    public string? Consume { get; set; }

    [Parameter(ParameterSetName = nameof(Publish)), Parameter(ParameterSetName = nameof(Consume))]
    public string? Broker { get; set; }

    [Parameter(ParameterSetName = nameof(Publish)), Parameter(ParameterSetName = nameof(Consume))]
    public IDictionary? Option { get; set; }

    [Parameter(ParameterSetName = nameof(Consume))]
    public SwitchParameter Force { get; set; }

    [Parameter(ParameterSetName = nameof(Publish))]
    public object? Size { get; set; }

    [Parameter(ParameterSetName = nameof(Publish)), WholeNumber<int>(1, PayloadReader.MaxRandomFields)]
    public int? RandomJson { get; set; }

    [Parameter(ParameterSetName = Request), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish)), Alias("Headers")]
    public IDictionary? Header { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    public object? Body { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    public object? Json { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? Form { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? Multipart { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    public string? File { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    public string? ContentType { get; set; }

    [Parameter(ParameterSetName = Request), PlanData(typeof(int[]))]
    public int[]? ExpectStatus { get; set; }

    [Parameter(ParameterSetName = Request)]
    public string[]? ExpectBody { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? ExpectJson { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? Extract { get; set; }

    [Parameter, Duration]
    public TimeSpan? Timeout { get; set; }

    [Parameter, PlanData(typeof(string))]
    public string? ThinkTime { get; set; }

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

    private protected override void Process()
    {
        var content = new ContentOptions
        {
            Headers = Context.Data(nameof(Header)),
            Body = Context.Data(nameof(Body)),
            Json = Context.Data(nameof(Json)),
            File = Context.FileData(nameof(File)),
            Size = Context.Data(nameof(Size)),
            RandomJson = RandomJson,
            ContentType = ContentType,
        };
        var step = new PlanTable
        {
            { nameof(Name), Name },
            { nameof(Path), Path },
            { ScriptStepKind.ScriptKey, Context.Data(nameof(ScriptBlock)) },
            { nameof(Pause), Context.Data(nameof(Pause)) },
            { nameof(Publish), Publish },
            { nameof(Consume), Consume },
            { nameof(Broker), Broker },
            { nameof(Option), Context.Data(nameof(Option)) },
            { nameof(Force), Context.Data(nameof(Force)) },
            { nameof(Method), Method },
            content.ToTable(),
            { nameof(Form), Context.Data(nameof(Form)) },
            { nameof(Multipart), Context.Data(nameof(Multipart)) },
            { nameof(ExpectStatus), Context.Data(nameof(ExpectStatus)) },
            { nameof(ExpectBody), Context.Data(nameof(ExpectBody)) },
            { nameof(ExpectJson), Context.Data(nameof(ExpectJson)) },
            { nameof(Extract), Context.Data(nameof(Extract)) },
            { nameof(Timeout), Timeout },
            { nameof(ThinkTime), Context.Data(nameof(ThinkTime)) },
            { nameof(OnFailure), OnFailure },
            { nameof(Retries), Retries },
            { nameof(RetryDelay), RetryDelay },
            { nameof(RetryBackoff), RetryBackoff },
            { nameof(MaxRetryDelay), MaxRetryDelay },
        };
        WriteObject(new PerfStep(step.ToNode(Context.At)));
    }
}
