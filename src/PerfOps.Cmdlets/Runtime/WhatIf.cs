using System.Management.Automation;

namespace PerfOps.Runtime;

/// <summary>Lets the later cmdlets of a pipeline, which share its thread, tell a dry run from a lost result.</summary>
internal static class WhatIf
{
    [field: ThreadStatic]
    public static int SkippedRuns { get; private set; }

    public static bool IsAsked(PSCmdlet cmdlet) =>
        LanguagePrimitives.IsTrue(
            cmdlet.MyInvocation.BoundParameters.GetValueOrDefault("WhatIf")
                ?? cmdlet.GetVariableValue("WhatIfPreference")
        );

    public static void NoteSkippedRun() => SkippedRuns++;
}
