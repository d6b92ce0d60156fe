using System.Management.Automation;
using PerfOps.Monitoring.Generator;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Storage;
using PerfOps.Text;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that measure something and make a new result.</summary>
public abstract class MeasuringCmdlet : PerfCmdlet
{
    private protected MeasuringCmdlet() { }

    [Parameter]
    public string? Name { get; set; }

    [Parameter]
    public object? WarmUp { get; set; }

    [Parameter]
    public object? Timeout { get; set; }

    [Parameter]
    public string? OutFile { get; set; }

    private protected RunEnvironment Machine => MachineInfo.Describe(Arguments.Folder);

    private protected virtual void Deliver(PerfResult result, ResultWriter writer) => WriteObject(result);

    /// <summary>Asks, measures, and hands the result on with its warnings.</summary>
    /// <param name="preview">What -WhatIf prints.</param>
    /// <param name="measure">Must give its result to the keeper, also when it is stopped.</param>
    private protected void Measure(string name, string preview, Func<ProgressDisplay, ResultWriter, PerfResult> measure)
    {
        var outFile = OutFile is null ? null : ResolvePath(OutFile);
        preview = LogText.Lines(preview);
        if (!ShouldProcess(preview, preview, "Start the test?"))
        {
            WhatIf.NoteSkippedRun();
            return;
        }

        if (outFile is not null)
        {
            AtomicFile.EnsureWritable(outFile);
        }

        var writer = new ResultWriter(outFile, Stopped);
        var result = measure(new ProgressDisplay(this, name, TimeProvider.System), writer);
        Warn(result.Warnings.Append(result.AbortReason).Append(writer.RecentProblem));
        Deliver(result, writer);
        if (writer.OutFileProblem is { } problem)
        {
            throw new PerfOpsException(problem);
        }
    }
}
