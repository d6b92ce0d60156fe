using System.Management.Automation;
using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;
using System.Runtime.CompilerServices;

namespace PerfOps.Values.Literals;

/// <summary>
/// The source code that led to a cmdlet's call. Create it on the pipeline thread while the cmdlet runs; the scripts are
/// parsed only when they are asked for, and never run.
/// </summary>
internal sealed class CallSites
{
    private static readonly ConditionalWeakTable<string, ScriptBlockAst> Parsed = [];

    private readonly CommandInvocationIntrinsics shell;
    private readonly InvocationInfo invocation;
    private readonly List<(IScriptExtent Position, InvocationInfo? Invocation)> frames;
    private List<string>? history;

    public CallSites(PSCmdlet cmdlet)
    {
        shell = cmdlet.InvokeCommand;
        invocation = cmdlet.MyInvocation;
        var stack = Runspace.DefaultRunspace?.Debugger?.GetCallStack() ?? [];
        frames = [.. stack.Select(frame => (frame.Position, frame.InvocationInfo))];
    }

    /// <summary>The cmdlet's own command, then the call of the function around it, and so on outwards.</summary>
    public IReadOnlyList<Ast> Calls => field ??= FindCalls();

    /// <summary>What was typed at the prompt before, newest first.</summary>
    public IEnumerable<ScriptBlockAst> EarlierLines => Enumerable.Reverse(history ?? []).Select(Parse);

    /// <summary>Fills <see cref="EarlierLines"/>. It runs a command, so it is done only on demand.</summary>
    public void KeepHistory() =>
        history ??= [.. shell.InvokeScript(@"Microsoft.PowerShell.Core\Get-History").Select(line => line.ToString())];

    private static ScriptBlockAst Parse(string script) =>
        Parsed.GetValue(script, text => Parser.ParseInput(text, out _, out _));

    private static bool IsCommandOf(Ast node, InvocationInfo? call) =>
        node is CommandAst
        && call is not null
        && node.Extent.StartLineNumber == call.ScriptLineNumber
        && node.Extent.StartColumnNumber == call.OffsetInLine
        && node.Extent.StartScriptPosition.Line == call.Line;

    private List<Ast> FindCalls()
    {
        var calls = new List<Ast>();
        var call = (InvocationInfo?)invocation;
        foreach (var (position, own) in frames)
        {
            var script = Parse(position.StartScriptPosition.GetFullScript() ?? "");
            var here = script.FindAll(node => node.Covers(position), true).LastOrDefault() ?? script;
            var command = here.Block().Find(node => IsCommandOf(node, call), false);

            // While a command further up the pipeline writes its output, its frames lie on top of the caller's.
            if (command is not null || calls.Count > 0)
            {
                calls.Add(command ?? here);
                call = own;
            }
        }

        return calls;
    }
}
