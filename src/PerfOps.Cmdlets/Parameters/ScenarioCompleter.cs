using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Protocols;
using PerfOps.Thresholds;
using PerfOps.Values;

namespace PerfOps.Parameters;

/// <summary>Tab completion of the scenarios in the plan file that the command names.</summary>
internal sealed class ScenarioCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    )
    {
        var typed = wordToComplete.Trim('\'', '"');
        var path = fakeBoundParameters["Path"]?.ToString();
        var names = path is not null && DataFile.HasKnownExtension(path) ? ScenariosIn(path) : [];
        return names
            .Where(name => Rule.Matches(typed + "*", name))
            .Select(name => new CompletionResult(Quote(name), name, CompletionResultType.ParameterValue, name));
    }

    // The plan is only inspected, as by Test-PerfPlan, so nothing is run or sent, and a fault costs few of the names.
    private static List<string> ScenariosIn(string path)
    {
        var faults = new DiagnosticBag();
        var file = new SessionState().Path.GetUnresolvedProviderPathFromPSPath(path);
        if (faults.Try(() => DataFile.Read(file, faults.Warn)) is not { } document)
        {
            return [];
        }

        var environment = new PlanEnvironment(Path.GetDirectoryName(file)!, _ => null, IsInspection: true)
        {
            StepKinds = ProtocolList.StepKinds,
        };
        var parameters = new Field(new MapNode(document.At, []), "").OpenMap();
        var plan = PlanReader.TryRead(document, name: null, parameters, environment, faults);
        return plan is { Queue: null } ? [.. plan.Scenarios.Select(scenario => scenario.Name)] : [];
    }

    private static string Quote(string name) =>
        name is [var first, ..]
        && char.IsLetter(first)
        && name.All(one => char.IsLetterOrDigit(one) || one is '-' or '_')
            ? name
            : $"'{CodeGeneration.EscapeSingleQuotedStringContent(name)}'";
}
