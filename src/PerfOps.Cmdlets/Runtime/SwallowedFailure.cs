using System.Management.Automation;
using System.Reflection;

namespace PerfOps.Runtime;

/// <summary>
/// Keeps a script from exiting with 0 where PowerShell drops a gate's error. A script that catches the error has dealt
/// with it; one that never sees it has not.
/// </summary>
internal static class SwallowedFailure
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    private static readonly string[] Scopes = ["", "script:", "global:"];

    /// <summary>
    /// For a gate that has not passed. SilentlyContinue and Ignore drop even an error that would end the script.
    /// </summary>
    public static void Guard(PSCmdlet gate)
    {
        if (IsSilenced(gate) && !IsInsideTry(gate) && ProcessExitCode.FailInTheEnd())
        {
            // PowerShell's own streams are silenced, or closed by now.
            Console.Error.WriteLine(
                $"PerfOps: {gate.MyInvocation.MyCommand.Name} did not pass. $ErrorActionPreference hides its error, "
                    + "but the script will not exit with 0."
            );
        }
    }

    /// <summary>
    /// For a failure that can no longer be thrown, since Select-Object -First has stopped the pipeline.
    /// </summary>
    public static void AfterPipelineStopped(RuntimeException failure)
    {
        ProcessExitCode.FailInTheEnd();
        Console.Error.WriteLine($"PerfOps: {failure.Message}");
    }

    private static bool IsSilenced(PSCmdlet gate) =>
        Scopes.Any(scope =>
            LanguagePrimitives.TryConvertTo(
                gate.GetVariableValue($"{scope}ErrorActionPreference"),
                out ActionPreference preference
            ) && preference is ActionPreference.SilentlyContinue or ActionPreference.Ignore
        );

    // PowerShell has no public way to ask. Should a later version rename these, a caught failure counts as swallowed,
    // which errs on the safe side.
    private static bool IsInsideTry(PSCmdlet gate)
    {
        var context = typeof(Cmdlet).BaseType?.GetProperty("Context", Hidden)?.GetValue(gate);
        return context?.GetType().GetProperty("PropagateExceptionsToEnclosingStatementBlock", Hidden)?.GetValue(context)
            is true;
    }
}
