using System.Management.Automation;
using PerfOps.Text;

namespace PerfOps.Scripting;

/// <summary>Runs a user's script block in the user's own session, on the pipeline thread.</summary>
internal static class CallerSessionInvoker
{
    public const string LeftEarly = "It left through break, continue or exit. Use return.";

    /// <summary>
    /// The script gets the argument as <c>$_</c> too. Any error ends it, and none escapes to end the caller.
    /// </summary>
    public static (IList<PSObject?> Output, string? Error) Invoke(
        ScriptBlock script,
        object argument,
        IEnumerable<PSVariable>? variables = null,
        object[]? further = null
    )
    {
        List<PSVariable> scope =
        [
            new("_", argument),
            new("ErrorActionPreference", ActionPreference.Stop),
            new("PSNativeCommandUseErrorActionPreference", true),
            .. variables ?? [],
        ];
        try
        {
            return (
                script.InvokeWithContext((Dictionary<string, ScriptBlock>?)null, scope, [argument, .. further ?? []]),
                null
            );
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            return ([], Secrets.OfEnvironment().Redact(ScriptErrors.Describe(error)));
        }
        catch (FlowControlException error) when (error is BreakException or ContinueException or ExitException)
        {
            return ([], LeftEarly);
        }
    }
}
