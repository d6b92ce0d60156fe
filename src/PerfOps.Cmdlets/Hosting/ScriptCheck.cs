using System.Management.Automation;
using PerfOps.Results;

namespace PerfOps.Hosting;

/// <summary>Runs a user's script block as a check. Only a lone <c>$true</c> passes.</summary>
internal static class ScriptCheck
{
    public static CheckRow Run(string name, ScriptBlock script, PerfResult result)
    {
        var (verdict, reason) = Judge(script, result);
        return new CheckRow(SeriesSummary.TotalName, name, verdict, $"the check '{name}' {reason}");
    }

    private static (CheckVerdict, string) Judge(ScriptBlock script, PerfResult result)
    {
        try
        {
            List<PSVariable> variables = [new("_", result), new("ErrorActionPreference", ActionPreference.Stop)];
            return script.InvokeWithContext((Dictionary<string, ScriptBlock>?)null, variables, result) switch
            {
                [{ BaseObject: true }] => (CheckVerdict.Pass, "holds."),
                [{ BaseObject: false }] => (CheckVerdict.Fail, "does not hold."),
                [] or [null] => (CheckVerdict.NoData, "returned nothing. It must return $true or $false."),

                // PowerShell would call @($false, $false) or 'False' true, and so pass a check that failed.
                _ => (CheckVerdict.Fail, "returned something other than one $true or $false."),
            };
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            return (CheckVerdict.Fail, $"threw: {error.Message}");
        }
    }
}
