using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using PerfOps.Comparison.Tolerances;
using PerfOps.Gates;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Reports.Formats;
using PerfOps.Results;

namespace PerfOps.Parameters;

/// <summary>Tab completion, by the name of the parameter.</summary>
internal sealed class ChoiceCompleter : IArgumentCompleter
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
        return Choices(commandName, parameterName, typed)
            .Where(choice => choice.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
            .Select(choice => new CompletionResult(Quote(choice), choice, CompletionResultType.ParameterValue, choice));
    }

    private static IEnumerable<string> Choices(string command, string parameter, string typed) =>
        parameter switch
        {
            "Profile" => Profile.Names,
            "Metric" => MetricCatalog.CommonNames,
            "Rule" or "Threshold" or "Slo" => MetricCatalog.CommonNames.Select(name =>
                SeriesPrefix(typed) + RuleStart(MetricCatalog.Get(name))
            ),
            "Format" => ReportFormats.Names,
            "Method" when command.EndsWith("PerfBaseline", StringComparison.OrdinalIgnoreCase) =>
                Enum.GetNames<ComparisonMethod>(),
            "Method" => ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"],
            "HttpVersion" => ["1.1", "2"],
            "Arrivals" => Enum.GetNames<Arrivals>(),
            "FeedOrder" => Enum.GetNames<FeedOrder>(),
            "FeedCommas" => Enum.GetNames<CommaMeaning>(),
            "OnFailure" => Enum.GetNames<OnFailure>(),
            "Goal" => Enum.GetNames<Goal>(),
            "Engine" => Enum.GetNames<HttpEngine>(),
            "Mode" => Enum.GetNames<GateMode>(),
            "NotifyOn" => ["Always", "Failure"],
            "By" => ["Rate", "Users"],
            "As" => ["Repeats", "Shards"],
            _ => [],
        };

    private static string SeriesPrefix(string typed) =>
        typed.Contains(':') ? typed[..^typed[(typed.LastIndexOf(':') + 1)..].TrimStart().Length] : "";

    private static string RuleStart(Metric metric) =>
        $"{metric.Name} {(metric.Direction == MetricDirection.LowerIsBetter ? '<' : '>')} ";

    private static string Quote(string text) =>
        text.Contains(' ') ? $"'{CodeGeneration.EscapeSingleQuotedStringContent(text)}'" : text;
}
