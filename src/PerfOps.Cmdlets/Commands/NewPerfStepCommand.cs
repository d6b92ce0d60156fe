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

    [Parameter(Mandatory = true, ParameterSetName = nameof(WebSocket))]
    public string? WebSocket { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Sse))]
    public string? Sse { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Grpc))]
    public string? Grpc { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Step))]
    [Alias("Steps"), AllowEmptyCollection, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? Step { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Publish))]
    public string? Publish { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Consume))]
    public string? Consume { get; set; }

    [Parameter(ParameterSetName = nameof(Publish)), Parameter(ParameterSetName = nameof(Consume))]
    public string? Broker { get; set; }

    [
        Parameter(ParameterSetName = nameof(Publish)),
        Parameter(ParameterSetName = nameof(Consume)),
        PlanData(typeof(IDictionary))
    ]
    public IDictionary? Option { get; set; }

    [Parameter(ParameterSetName = nameof(Consume))]
    public SwitchParameter Force { get; set; }

    [Parameter(ParameterSetName = nameof(Publish))]
    public object? Size { get; set; }

    [Parameter(ParameterSetName = nameof(Publish)), WholeNumber<int>(1, PayloadReader.MaxRandomFields)]
    public int? RandomJson { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse))]
    [ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Alias("Headers", "Metadata"), PlanData(typeof(IDictionary))]
    public IDictionary? Header { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(Sse))]
    public object? Body { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    public object? Json { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse)), PlanData(typeof(IDictionary))]
    public IDictionary? Form { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse)), PlanData(typeof(IDictionary))]
    public IDictionary? Multipart { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    public string? File { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(Sse))]
    public string? ContentType { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [PlanData(typeof(int[]))]
    public int[]? ExpectStatus { get; set; }

    [Parameter(ParameterSetName = Request)]
    public string[]? ExpectBody { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? ExpectJson { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(WebSocket))]
    [Parameter(ParameterSetName = nameof(Sse)), Parameter(ParameterSetName = nameof(Grpc))]
    public IDictionary? Extract { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(WebSocket))]
    [Parameter(ParameterSetName = nameof(Sse)), Parameter(ParameterSetName = nameof(Grpc))]
    public string[]? Expect { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    public string[]? Until { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? Interval { get; set; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? MaxWait { get; set; }

    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Alias("Events"), WholeNumber<long>(1, PlanLimits.MaxCount)]
    public long? EventCount { get; set; }

    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? Listen { get; set; }

    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? MaxGap { get; set; }

    [Parameter(ParameterSetName = nameof(WebSocket))]
    public object? Send { get; set; }

    [Parameter(ParameterSetName = nameof(WebSocket))]
    public string? SendBase64 { get; set; }

    [Parameter(ParameterSetName = nameof(WebSocket))]
    public SwitchParameter Close { get; set; }

    [Parameter(ParameterSetName = nameof(Grpc))]
    public string? Proto { get; set; }

    [Parameter(ParameterSetName = nameof(Grpc))]
    public string[]? ImportPaths { get; set; }

    [Parameter]
    public string[]? If { get; set; }

    [Parameter]
    public string? Loop { get; set; }

    [Parameter]
    public object? ForEach { get; set; }

    [Parameter]
    public string? As { get; set; }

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
            { nameof(WebSocket), WebSocket },
            { nameof(Sse), Sse },
            { nameof(Grpc), Grpc },
            { nameof(Interval), Interval },
            { nameof(MaxWait), MaxWait },
            { "Events", EventCount },
            { nameof(Listen), Listen },
            { nameof(MaxGap), MaxGap },
            { nameof(SendBase64), SendBase64 },
            { nameof(Loop), Loop },
            { nameof(As), As },
            { nameof(Proto), Proto },
            { nameof(Expect), Context.Data(nameof(Expect)) },
            { nameof(Until), Context.Data(nameof(Until)) },
            { nameof(Send), Context.Data(nameof(Send)) },
            { nameof(Close), Context.Data(nameof(Close)) },
            { nameof(ImportPaths), Context.Data(nameof(ImportPaths)) },
            { nameof(If), Context.Data(nameof(If)) },
            { nameof(ForEach), Context.Data(nameof(ForEach)) },
            { "Steps", Context.Data(nameof(Step)) },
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
