using System.Management.Automation;
using PerfOps.Engine.Steps;

namespace PerfOps.Scripting;

/// <summary>What one call of a script came to.</summary>
internal sealed record ScriptRun(IList<PSObject?> Output, TimeSpan Elapsed, StepFailure? Error);
