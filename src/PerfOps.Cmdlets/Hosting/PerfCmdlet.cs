using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Documents;
using PerfOps.Text;

namespace PerfOps.Hosting;

/// <summary>The base of every PerfOps cmdlet. It owns errors, cancellation and paths.</summary>
public abstract class PerfCmdlet : PSCmdlet, IDisposable
{
    private readonly CancellationTokenSource stopping = new();

    private protected PerfCmdlet()
    {
    }

    /// <summary>Signalled on Ctrl+C, from another thread.</summary>
    private protected CancellationToken Stopped => stopping.Token;

    public void Dispose()
    {
        stopping.Dispose();
        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing() => Guard(Prepare);

    protected sealed override void ProcessRecord() => Guard(Process);

    protected sealed override void EndProcessing() => Guard(Finish);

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
        string message, string id, ErrorCategory category, object? target = null, Exception? cause = null)
    {
        message = LogText.Lines(message);
        var record = new ErrorRecord(new InvalidOperationException(message, cause), id, category, target);
        return new RuntimeException(message, cause, record) { WasThrownFromThrowStatement = true };
    }

    /// <summary>Runs before any cmdlet of the pipeline does its work, so before any traffic: check parameters here.</summary>
    private protected virtual void Prepare()
    {
    }

    private protected virtual void Process()
    {
    }

    private protected virtual void Finish()
    {
    }

    private protected void Warn(string message) => WriteWarning(LogText.Line(message));

    /// <summary>
    /// A parameter's value, or null when it was not given. Values are checked this way and not by attributes, whose
    /// errors would end only the statement.
    /// </summary>
    private protected Field? Parameter(string name) => MyInvocation.BoundParameters.TryGetValue(name, out var value) && value is not null
        ? new Field(ObjectData.From(value, new Location("-" + name)), "")
        : null;

    /// <summary>The full path of a file, from the PowerShell location. Brackets are part of the name.</summary>
    private protected string ResolvePath(string? path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new PerfOpsException("The path is empty.");
        }

        var resolved = SessionState.Path.GetUnresolvedProviderPathFromPSPath(path, out var provider, out _);
        return provider.Name == "FileSystem"
            ? resolved
            : throw new PerfOpsException($"{path} is in the {provider.Name} provider, not in the file system.");
    }

    private static void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (PerfOpsException error)
        {
            throw EndScript(error.Message, "PerfOps.InvalidInput", ErrorCategory.InvalidData, cause: error.InnerException);
        }
        catch (SessionStateException error)
        {
            throw EndScript(error.Message, "PerfOps.InvalidInput", ErrorCategory.InvalidData, cause: error);
        }
        catch (Exception error) when (error is not RuntimeException && error.GetType().Assembly != typeof(PSCmdlet).Assembly)
        {
            // A fault of ours must not let a gate pass either. PowerShell's own exceptions steer the pipeline.
            throw EndScript($"PerfOps failed unexpectedly: {error.Message}", "PerfOps.Unexpected", ErrorCategory.NotSpecified, cause: error);
        }
    }
}
