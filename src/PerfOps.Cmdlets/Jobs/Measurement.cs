using System.Diagnostics;
using PerfOps.Binding;
using PerfOps.Execution;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Storage;
using PerfOps.Text;

namespace PerfOps.Jobs;

/// <summary>
/// What every cmdlet that measures does around its work: it asks first, shows progress, and saves the result.
/// </summary>
internal sealed class Measurement
{
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(5);

    private readonly Stopwatch sinceCheckpoint = Stopwatch.StartNew();
    private readonly CmdletContext context;
    private readonly string? outFile;

    /// <param name="name">Names the test in a CI log.</param>
    public Measurement(CmdletContext context, string name, string? outFile)
    {
        this.context = context;
        this.outFile = outFile is null ? null : ResultFileBinder.Bind(context, outFile);
        Progress = new ProgressDisplay(context.Cmdlet, name, TimeProvider.System);
        Writer = new ResultWriter(this.outFile, context.Stopped);
    }

    public ProgressDisplay Progress { get; }

    public ResultWriter Writer { get; }

    /// <summary>Honours -WhatIf and -Confirm, and fails now if the result could not be saved afterwards.</summary>
    /// <param name="preview">What would be done.</param>
    /// <returns>Whether to go ahead.</returns>
    public bool Confirm(string preview)
    {
        preview = LogText.Lines(preview);
        if (!context.Cmdlet.ShouldProcess(preview, preview, "Start the test?"))
        {
            WhatIf.NoteSkippedRun();
            return false;
        }

        if (outFile is not null)
        {
            AtomicFile.EnsureWritable(outFile);
        }

        return true;
    }

    /// <summary>Runs a test on other threads, and waits for it with progress and checkpoints.</summary>
    public PerfResult Run(ITest test) => Announce(TestSupervisor.Run(test, Progress, Writer, context.Stopped));

    /// <summary>Runs work on the pipeline thread, where script blocks see the user's session.</summary>
    /// <param name="stop">Is called on Ctrl+C or SIGTERM, with the reason.</param>
    public PerfResult RunInPlace(Func<PerfResult> measure, Action<string> stop)
    {
        PerfResult result;
        using (new SignalGuard(stop, context.Stopped))
        {
            result = Writer.Save(measure());
        }

        Progress.Close();
        return Announce(result);
    }

    /// <summary>
    /// For work that runs in place to call between its rounds, so that a killed process leaves a result.
    /// </summary>
    public void CheckpointIfDue(Func<PerfResult?> soFar)
    {
        if (sinceCheckpoint.Elapsed >= CheckpointInterval && soFar() is { } result)
        {
            Writer.SaveCheckpoint(result);
            sinceCheckpoint.Restart();
        }
    }

    /// <summary>Takes a result that was measured by other means.</summary>
    public PerfResult Save(PerfResult result) => Announce(Writer.Save(result));

    /// <summary>Is called once the result has been handed on, so that a full disk does not cost it.</summary>
    public void ThrowIfNotSaved()
    {
        if (Writer.OutFileFailure is { } failure)
        {
            throw failure;
        }
    }

    private PerfResult Announce(PerfResult result)
    {
        context.WarnAll([.. result.Warnings, result.AbortReason, Writer.RecentFailure?.Message]);
        if (result.Runs is [{ Engine: { } engine }, ..])
        {
            context.Verbose($"HTTP requests were sent by the {engine} engine.");
        }

        foreach (var file in Writer.SavedFiles)
        {
            context.Verbose($"Saved the result to {file}.");
        }

        return result;
    }
}
