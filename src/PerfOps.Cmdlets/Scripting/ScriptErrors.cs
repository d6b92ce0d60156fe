using System.Management.Automation;
using PerfOps.Values;

namespace PerfOps.Scripting;

/// <summary>
/// Words the error of a user's script, with its file and line first, where no cut loses them. The file has no folder,
/// since results are shared.
/// </summary>
internal static class ScriptErrors
{
    /// <param name="copied">The script that ran, if it was a copy that knows nothing of its file.</param>
    public static string Describe(RuntimeException error, PortableScript? copied = null)
    {
        var message = error.ErrorRecord.Exception.Message;
        return error.ErrorRecord.InvocationInfo switch
        {
            { ScriptName.Length: > 0 } at => $"{Path.GetFileName(at.ScriptName)} line {at.ScriptLineNumber}: {message}",
            { ScriptLineNumber: > 0 } at when copied?.PlaceOf(at.ScriptLineNumber, at.Line) is { } place =>
                $"{place}: {message}",
            _ => message,
        };
    }
}
