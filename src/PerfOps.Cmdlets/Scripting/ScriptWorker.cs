using System.Diagnostics;
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using PerfOps.Engine.Steps;
using PerfOps.Scripts;
using PerfOps.Values;

namespace PerfOps.Scripting;

/// <summary>
/// A runspace with a thread of its own and its own copy of every script. It runs one script at a time.
/// </summary>
internal sealed class ScriptWorker : IDisposable
{
    // Timed from inside, so that starting a pipeline is not charged to the script. Only a clean end stops the watch.
    private const string Setup = """
        param($Folder)
        $ErrorActionPreference = 'Stop'
        $PSNativeCommandUseErrorActionPreference = $true
        $ProgressPreference = 'SilentlyContinue'
        Set-Location -LiteralPath $Folder
        [System.Threading.Thread]::CurrentThread.IsBackground = $true # A stuck script must not keep pwsh from exiting.
        Start-Sleep -Milliseconds 0
        function PerfOpsNothing { }
        function PerfOpsCall($PerfOpsName, $PerfOpsContext, $PerfOpsWatch) {
            $_ = $PerfOpsContext
            $PerfOpsWatch.Start()
            & $PerfOpsName $PerfOpsContext
            $PerfOpsWatch.Stop()
        }
        PerfOpsCall PerfOpsNothing $null ([System.Diagnostics.Stopwatch]::new())
        """;

    private readonly Runspace runspace = RunspaceFactory.CreateRunspace();

    public ScriptWorker(IEnumerable<PortableScript> scripts, string folder)
    {
        runspace.ThreadOptions = PSThreadOptions.ReuseThread;
        runspace.Open();
        using var shell = NewShell().AddScript(Setup).AddArgument(folder);
        foreach (var script in scripts)
        {
            shell.AddStatement().AddScript($"function {script.Id} {{{script.Body}\n}}");
            foreach (var (name, value) in script.Values)
            {
                runspace.SessionStateProxy.SetVariable(name, value);
            }
        }

        shell.Invoke();
    }

    /// <summary>After cancellation the script may still be running, so the worker must not be used again.</summary>
    public async Task<ScriptRun> RunAsync(PortableScript script, StepContext context, CancellationToken cancellation)
    {
        var watch = new Stopwatch();
        var shell = NewShell().AddCommand("PerfOpsCall").AddArgument(script.Id).AddArgument(context).AddArgument(watch);
        var call = Task.Factory.FromAsync(
            (done, state) => shell.BeginInvoke<PSObject>(null, null, done, state),
            shell.EndInvoke,
            null
        );
        try
        {
            var output = await call.WaitAsync(cancellation);
            return new ScriptRun(
                output,
                watch.Elapsed,
                watch.IsRunning ? new StepFailure("Script left early", CallerSessionInvoker.LeftEarly) : null
            );
        }
        catch (RuntimeException error)
        {
            return new ScriptRun(
                [],
                watch.Elapsed,
                new StepFailure("Script error", ScriptErrors.Describe(error, script))
            );
        }
        finally
        {
            if (call.IsCompleted)
            {
                shell.Dispose();
            }
            else
            {
                // BeginStop would wait on a foreground thread, and so keep pwsh from exiting while a script is stuck.
                new Thread(shell.Stop) { IsBackground = true }.Start();
            }
        }
    }

    // Closing waits for a script that is stuck in a .NET call, and nothing else must.
    public void Dispose()
    {
        if (runspace.RunspaceAvailability == RunspaceAvailability.Available)
        {
            runspace.Dispose();
        }
        else
        {
            new Thread(runspace.Dispose) { IsBackground = true }.Start();
        }
    }

    private PowerShell NewShell()
    {
        var shell = PowerShell.Create();
        shell.Runspace = runspace;
        return shell;
    }
}
