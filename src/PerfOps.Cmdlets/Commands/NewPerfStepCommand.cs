using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Messaging.Plans;
using PerfOps.Plans.Readers;

namespace PerfOps.Commands;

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

    [Parameter(Mandatory = true, ParameterSetName = nameof(Pause))]
    public object? Pause { get; set; }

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

    [Parameter(ParameterSetName = nameof(Publish))]
    public object? RandomJson { get; set; }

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

    [Parameter(ParameterSetName = Request)]
    public object? ExpectStatus { get; set; }

    [Parameter(ParameterSetName = Request)]
    public string[]? ExpectBody { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? ExpectJson { get; set; }

    [Parameter(ParameterSetName = Request)]
    public IDictionary? Extract { get; set; }

    [Parameter]
    public object? Timeout { get; set; }

    [Parameter]
    public object? ThinkTime { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? OnFailure { get; set; }

    [Parameter]
    public object? Retries { get; set; }

    private protected override void Process() =>
        WriteObject(
            new PerfStep(
                Arguments.Map(
                    PlanKeys.Step(MessagingProtocol.AllStepKinds).Except([nameof(File)]),
                    (nameof(File), Arguments.File(nameof(File)))
                )
            )
        );
}
