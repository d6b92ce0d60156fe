using System.Management.Automation;
using System.Management.Automation.Language;

namespace PerfOps.Values;

/// <summary>
/// Finds a variable of the caller's that a script reads without <c>$using:</c>, and would get as null elsewhere.
/// </summary>
internal static class MissingUsingAnalyzer
{
    private static readonly HashSet<string> Automatic = new(
        [
            "_",
            "PSItem",
            "args",
            "input",
            "this",
            "Matches",
            "LASTEXITCODE",
            "PWD",
            "Error",
            "foreach",
            "switch",
            "null",
            "MyInvocation",
            "OFS",
            "OutputEncoding",
            "StackTrace",
            "ErrorView",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>What to tell the user, or null.</summary>
    public static string? Find(ScriptBlock block, SessionState session)
    {
        var variables = block
            .Ast.FindAll(
                node =>
                    node is VariableExpressionAst { VariablePath.IsUnqualified: true, Parent: not UsingExpressionAst },
                searchNestedScriptBlocks: true
            )
            .Cast<VariableExpressionAst>();
        var forgotten = variables
            .GroupBy(variable => variable.VariablePath.UserPath, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(uses => !uses.Any(IsSet) && IsUsers(uses.Key, session));
        return forgotten is null
            ? null
            : $"A script reads ${forgotten.Key}, which has no value in the runspace that it runs in. "
                + $"Write $using:{forgotten.Key}.";
    }

    private static bool IsUsers(string name, SessionState session) =>
        !Automatic.Contains(name)
        && !name.StartsWith("PS", StringComparison.Ordinal)
        && !name.EndsWith("Preference", StringComparison.OrdinalIgnoreCase)
        && session.PSVariable.Get(name) is { Value: not null, Options: ScopedItemOptions.None };

    private static bool IsSet(Ast use) =>
        use.Parent switch
        {
            AssignmentStatementAst assignment => assignment.Left == use,
            ForEachStatementAst loop => loop.Variable == use,
            ParameterAst => true,
            AttributedExpressionAst or ArrayLiteralAst => IsSet(use.Parent),
            _ => false,
        };
}
