using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Parameters;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Base;

/// <summary>The base of every PerfOps cmdlet. It owns errors and cancellation, and converts the arguments.</summary>
public abstract class PerfCmdlet : PSCmdlet, IDisposable
{
    private readonly CancellationTokenSource stopping = new();

    private protected PerfCmdlet()
    {
        Context = new CmdletContext(this, stopping.Token);
        ProcessExitCode.WatchForInterrupt();
    }

    private protected CmdletContext Context { get; }

    internal bool IsDone { get; private set; }

    /// <summary>Whether going on after an error could do harm, so that no -ErrorAction allows it.</summary>
    private protected virtual bool StopsAtAnyError => false;

    // Only the parameter counts. The preference is Continue in every script that has not thought about it.
    private bool GoesOnAfterErrors =>
        !StopsAtAnyError
        && Context.IsBound("ErrorAction")
        && Preferences.Of(this, "ErrorAction", "ErrorActionPreference") != ActionPreference.Stop;

    public void Dispose()
    {
        IsDone = true;
        Release();
        Context.Warnings.Dispose();
        stopping.Dispose();
        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing() =>
        Guard(() =>
        {
            DeferredArgumentAttribute.ConvertAll(this, Context.Data);
            Prepare();
        });

    protected sealed override void ProcessRecord() => Guard(() => Attempt(Process));

    protected sealed override void EndProcessing() => Guard(() => Attempt(Finish));

    protected sealed override void StopProcessing()
    {
        try
        {
            stopping.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The cmdlet ended by itself in the same moment.
        }
    }

    /// <summary>
    /// An error that ends the script. An ordinary terminating error ends only the statement, so that under
    /// <c>pwsh -File</c> the gate further down the pipeline would be skipped and the script would exit with 0.
    /// </summary>
    private protected static RuntimeException EndScript(
        string message,
        string id,
        ErrorCategory category,
        object? target = null,
        Exception? cause = null
    )
    {
        message = LogText.Lines(message);

        // Get-Error shows the cause as it is.
        if (cause?.ToString() is { } details && Secrets.OfEnvironment().RedactMessage(details) != details)
        {
            cause = null;
        }

        var record = new ErrorRecord(new InvalidOperationException(message, cause), id, category, target);
        return new RuntimeException(message, cause, record) { WasThrownFromThrowStatement = true };
    }

    /// <summary>
    /// Runs before any cmdlet of the pipeline does its work, so before any traffic: check parameters here.
    /// </summary>
    private protected virtual void Prepare() { }

    private protected virtual void Process() { }

    private protected virtual void Finish() { }

    /// <summary>Runs however the pipeline ended.</summary>
    private protected virtual void Release() { }

    /// <summary>Told of every error that is about to end the script.</summary>
    private protected virtual void OnFailing(RuntimeException error) { }

    /// <summary>Does work whose bad input ends the script, unless the call's -ErrorAction says to go on.</summary>
    /// <param name="path">The file that the work is about, if any.</param>
    /// <returns>Whether it succeeded.</returns>
    private protected bool Attempt(Action work, string? path = null)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error) when (error is PerfOpsException or SessionStateException && GoesOnAfterErrors)
        {
            WriteError(InvalidInput(error, path).ErrorRecord);
            return false;
        }
    }

    /// <summary>Makes an <see cref="Attempt"/> on each input, so that a bad one need not cost the others.</summary>
    private protected void ForEachInput<T>(IEnumerable<T> inputs, Action<T> work)
    {
        foreach (var input in inputs)
        {
            Attempt(() => work(input));
        }
    }

    /// <summary>The same for paths, each of which is the target of its error.</summary>
    private protected void ForEachPath(IEnumerable<string?> paths, Action<string> work)
    {
        foreach (var path in paths)
        {
            Attempt(() => work(path ?? ""), path);
        }
    }

    private static RuntimeException InvalidInput(Exception error, string? path = null) =>
        EndScript(
            error.Message,
            "PerfOps.InvalidInput",
            ErrorCategory.InvalidData,
            path,
            cause: error is PerfOpsException ? error.InnerException : error
        );

    private void Guard(Action work)
    {
        try
        {
            Translate(work);
        }
        catch (RuntimeException error) when (error.WasThrownFromThrowStatement)
        {
            OnFailing(error);
            throw;
        }
    }

    private static void Translate(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is PerfOpsException or SessionStateException)
        {
            throw InvalidInput(error);
        }
        catch (Exception error)
            when (error is not RuntimeException && error.GetType().Assembly != typeof(PSCmdlet).Assembly)
        {
            // A fault of ours must not let a gate pass either. PowerShell's own exceptions steer the pipeline.
            throw EndScript(
                $"PerfOps failed unexpectedly: {error.Message}",
                "PerfOps.Unexpected",
                ErrorCategory.NotSpecified,
                cause: error
            );
        }
    }
}
