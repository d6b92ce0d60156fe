using System.Collections;
using System.Management.Automation;
using PerfOps.Messaging.Plans;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Scripts;

namespace PerfOps.Binding.Options;

/// <summary>The parameters of a step. Each kind of step is a parameter set.</summary>
internal sealed record StepOptions : ParameterGroup
{
    public const string Request = nameof(Request);

    [Parameter(Position = 0)]
    public string? Name { get; init; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = Request), Alias("Uri", "Url")]
    public string? Path { get; init; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = nameof(ScriptBlock))]
    [ArgumentType(typeof(ScriptBlock)), PlanKey(ScriptStepKind.ScriptKey)]
    public Field? ScriptBlock { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Pause)), PlanData(typeof(string))]
    public Field? Pause { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Set)), ArgumentType(typeof(IDictionary))]
    public Field? Set { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(WebSocket))]
    public string? WebSocket { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Sse))]
    public string? Sse { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Grpc))]
    public string? Grpc { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Step))]
    [Alias("Steps"), AllowEmptyCollection, PlanData(typeof(PerfStep[])), PlanKey("Steps")]
    public Field? Step { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Publish))]
    public string? Publish { get; init; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Consume))]
    public string? Consume { get; init; }

    [Parameter(ParameterSetName = nameof(Publish)), Parameter(ParameterSetName = nameof(Consume))]
    public string? Broker { get; init; }

    [
        Parameter(ParameterSetName = nameof(Publish)),
        Parameter(ParameterSetName = nameof(Consume)),
        PlanData(typeof(IDictionary))
    ]
    public Field? Option { get; init; }

    [Parameter(ParameterSetName = nameof(Consume))]
    public bool? Force { get; init; }

    [Parameter(ParameterSetName = nameof(Publish)), PlanData(typeof(string))]
    public Field? Size { get; init; }

    [Parameter(ParameterSetName = nameof(Publish)), WholeNumber<int>(1, PayloadReader.MaxRandomFields)]
    public int? RandomJson { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse))]
    [ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Alias("Headers", "Metadata"), PlanData(typeof(IDictionary)), PlanKey("Headers")]
    public Field? Header { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(Sse)), ArgumentType(typeof(object))]
    public Field? Body { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc)), ArgumentType(typeof(object))]
    public Field? Json { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse)), PlanData(typeof(IDictionary))]
    public Field? Form { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse)), PlanData(typeof(IDictionary))]
    public Field? Multipart { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse)), NamesFile]
    public Field? File { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Publish))]
    [Parameter(ParameterSetName = nameof(Sse))]
    public string? ContentType { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [PlanData(typeof(int[]))]
    public Field? ExpectStatus { get; init; }

    [Parameter(ParameterSetName = Request), ArgumentType(typeof(string[]))]
    public Field? ExpectBody { get; init; }

    [Parameter(ParameterSetName = Request), ArgumentType(typeof(IDictionary))]
    public Field? ExpectJson { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(WebSocket))]
    [Parameter(ParameterSetName = nameof(Sse)), Parameter(ParameterSetName = nameof(Grpc))]
    [ArgumentType(typeof(IDictionary))]
    public Field? Extract { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(WebSocket))]
    [Parameter(ParameterSetName = nameof(Sse)), Parameter(ParameterSetName = nameof(Grpc))]
    [ArgumentType(typeof(string[]))]
    public Field? Expect { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc)), ArgumentType(typeof(string[]))]
    public Field? Until { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? Interval { get; init; }

    [Parameter(ParameterSetName = Request), Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? MaxWait { get; init; }

    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Alias("Events"), WholeNumber<long>(1, PlanLimits.MaxCount), PlanKey("Events")]
    public long? EventCount { get; init; }

    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? Listen { get; init; }

    [Parameter(ParameterSetName = nameof(WebSocket)), Parameter(ParameterSetName = nameof(Sse))]
    [Parameter(ParameterSetName = nameof(Grpc))]
    [Duration]
    public TimeSpan? MaxGap { get; init; }

    [Parameter(ParameterSetName = nameof(WebSocket)), ArgumentType(typeof(object))]
    public Field? Send { get; init; }

    [Parameter(ParameterSetName = nameof(WebSocket))]
    public string? SendBase64 { get; init; }

    [Parameter(ParameterSetName = nameof(WebSocket))]
    public bool? Close { get; init; }

    [Parameter(ParameterSetName = nameof(Grpc))]
    public string? Proto { get; init; }

    [Parameter(ParameterSetName = nameof(Grpc)), ArgumentType(typeof(string[]))]
    public Field? ImportPaths { get; init; }

    [Parameter, ArgumentType(typeof(string[]))]
    public Field? If { get; init; }

    [Parameter]
    public string? Loop { get; init; }

    [Parameter, ArgumentType(typeof(object))]
    public Field? ForEach { get; init; }

    [Parameter]
    public string? As { get; init; }

    [Parameter]
    public bool? Untimed { get; init; }

    [Parameter]
    public bool? Always { get; init; }

    [Parameter, Duration]
    public TimeSpan? Timeout { get; init; }

    [Parameter, PlanData(typeof(string))]
    public Field? ThinkTime { get; init; }
}
