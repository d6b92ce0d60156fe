using System.Collections;
using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Hosting;
using PerfOps.Load;
using PerfOps.Results;
using PerfOps.Running;
using PerfOps.Storage;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "PerfScenario", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class InvokePerfScenarioCommand : PerfCmdlet
{
    [Parameter(Position = 0, ValueFromPipeline = true)]
    [Alias("Plan")]
    public string? Path { get; set; }

    [Parameter]
    [Alias("Url")]
    public string? Uri { get; set; }

    [Parameter] public string? BaseUri { get; set; }

    [Parameter] public string? Name { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))] public string? Method { get; set; }

    [Parameter, Alias("Headers")] public IDictionary? Header { get; set; }

    [Parameter] public object? Body { get; set; }

    [Parameter] public string? ContentType { get; set; }

    [Parameter] public object? ExpectStatus { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))] public string? Profile { get; set; }

    [Parameter] public object? Rate { get; set; }

    [Parameter] public object? Users { get; set; }

    [Parameter] public object? Duration { get; set; }

    [Parameter] public object? Iterations { get; set; }

    [Parameter, Alias("Stages")] public object? Stage { get; set; }

    [Parameter] public object? Pacing { get; set; }

    [Parameter] public object? MaxInFlight { get; set; }

    [Parameter] public object? WarmUp { get; set; }

    [Parameter] public object? Timeout { get; set; }

    [Parameter] public object? Repeat { get; set; }

    [Parameter] public string? WaitFor { get; set; }

    [Parameter] public object? WaitTimeout { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))] public object? HttpVersion { get; set; }

    [Parameter] public SwitchParameter SkipCertificateCheck { get; set; }

    [Parameter] public string? OutFile { get; set; }

    private protected override void Process()
    {
        var plan = new PlanBinder(Parameter, ResolvePath).Bind();
        var outFile = OutFile is null ? null : ResolvePath(OutFile);
        var preview = LogText.Lines(PlanPreview.Describe(plan));
        if (!ShouldProcess(preview, preview, "Start the load test?"))
        {
            WhatIf.NoteSkippedRun();
            return;
        }

        if (outFile is not null)
        {
            AtomicFile.EnsureWritable(outFile);
        }

        var machine = ThisMachine.Describe(SessionState.Path.CurrentFileSystemLocation.ProviderPath);
        using var runner = new PlanRunner(plan, machine, new SystemScheduler(), Random.Shared);
        var keeper = new ResultKeeper(outFile);
        var result = SupervisedRun.Run(runner, new ProgressDisplay(this, plan.Name, TimeProvider.System), keeper.Save, Stopped);
        foreach (var warning in result.Warnings.Append(result.AbortReason).Append(keeper.RecentProblem).OfType<string>())
        {
            Warn(warning);
        }

        WriteObject(result);
        if (keeper.OutFileProblem is { } problem)
        {
            throw new PerfOpsException(problem);
        }
    }
}
