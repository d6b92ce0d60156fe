using System.Management.Automation.Language;
using System.Text.RegularExpressions;
using PerfOps.Formats.Plans.Requests;
using PerfOps.Parsing;

namespace PerfOps.Values.WebRequests;

/// <summary>
/// Finds the calls of Invoke-WebRequest, Invoke-RestMethod and curl in a script's syntax tree, and gives each as a curl
/// command. Nothing in the script is ever run.
/// </summary>
internal sealed partial class WebRequestScript(Location start, ImportSession session)
{
    private const int MaxCharacters = 4 * 1024 * 1024;

    // The parser walks brackets and chains of operators by recursion, and a stack overflow would end the process. This
    // much stack holds the most of them that a script may have.
    private const int MaxOperators = 200_000;
    private const int StackBytes = 512 * 1024 * 1024;

    private readonly ScriptValues values = new(start, session);
    private readonly List<ShellCommand> commands = [];

    public static List<ShellCommand> Split(string text, Location start, ImportSession session)
    {
        if (text.Length > MaxCharacters || Operator().Count(text) > MaxOperators)
        {
            throw new Location(start.Source).Error("the script is too long to read. Split it, or save a HAR file.");
        }

        // Spaces after a backtick are left by copying from a web page.
        var script = Parse(SpacedBacktick().Replace(text, " `\n"), start);
        var reader = new WebRequestScript(start, session);
        foreach (var statement in script.EndBlock?.Statements ?? [])
        {
            reader.Read(statement);
        }

        return reader.commands;
    }

    private static ScriptBlockAst Parse(string text, Location start)
    {
        ScriptBlockAst? script = null;
        ParseError[] errors = [];
        var parser = new Thread(() => script = Parser.ParseInput(text, out _, out errors), StackBytes);
        parser.Start();
        parser.Join();

        // The parser's messages quote the text at fault, which may be a secret.
        return errors is [var error, ..]
            ? throw (start with { Line = start.Line + error.Extent.StartLineNumber - 1 }).Error(
                $"not valid PowerShell at column {error.Extent.StartColumnNumber}. It may be cut off."
            )
            : script!;
    }

    /// <summary>The command at the start of a statement, also in brackets or before a member.</summary>
    private static CommandAst? LeadingCommand(Ast node)
    {
        for (Ast? inner = node; inner is not null;)
        {
            if (inner is CommandAst command)
            {
                return command;
            }

            inner = inner switch
            {
                AssignmentStatementAst assignment => assignment.Right,
                PipelineAst pipeline => pipeline.PipelineElements[0],
                CommandExpressionAst expression => expression.Expression,
                ParenExpressionAst brackets => brackets.Pipeline,
                MemberExpressionAst member => member.Expression,
                _ => null,
            };
        }

        return null;
    }

    private void Read(StatementAst statement)
    {
        var command = LeadingCommand(statement);
        var line = statement.Extent.StartLineNumber;
        switch (command?.GetCommandName()?.ToUpperInvariant())
        {
            case "INVOKE-WEBREQUEST" or "INVOKE-RESTMETHOD" or "IWR" or "IRM":
                commands.Add(new ShellCommand(line, new WebCmdletCall(command, values, session).ToCurl()));
                break;
            case "CURL" or "CURL.EXE":
                commands.Add(new ShellCommand(line, [.. command.CommandElements.SelectMany(WordsOf)]));
                break;
            case var _ when !values.TryApply(statement):
                session.Note("Left out statements that are no request, in", values.At(statement).ToString());
                break;
        }
    }

    private IEnumerable<string> WordsOf(CommandElementAst element) =>
        element switch
        {
            CommandParameterAst { Argument: { } value } option => [$"-{option.ParameterName}:{values.Text(value)}"],
            CommandParameterAst option => [option.Extent.Text],

            // A bare list, as in a,b, and a bare number reach a program as they are written.
            ArrayLiteralAst or ConstantExpressionAst { Value: not string } => [element.Extent.Text],
            _ => values.Read(element) is ListNode list
                ? list.Items.Select(ScriptValues.TextOf)
                : [values.Text(element)],
        };

    [GeneratedRegex(@"[-+*/%.,!|&?=(\[{]")]
    private static partial Regex Operator();

    [GeneratedRegex(@"[ \t]`[ \t]{1,80}\n")]
    private static partial Regex SpacedBacktick();
}
