using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>
/// Says when two runs did the same work. Stored baselines hold these values, so for a given plan they must never
/// change: a new setting may add to the hashed text only when it is used.
/// </summary>
internal static partial class Fingerprints
{
    public static string OfRequest(string method, string relativeUrl, string? body)
    {
        var parts = relativeUrl.Split('#')[0].Split('?', 2);
        var url = Secrets.MaskTokens("/" + parts[0]) + (parts.Length > 1 ? "?" + parts[1] : "");
        return Hash($"{method}\n{MaskSecrets(url)}\n{MaskSecrets(body?.ReplaceLineEndings("\n") ?? "")}");
    }

    public static string OfSeries(Scenario scenario, RequestStep step) => Hash(
        $"{step.Identity} {scenario.Weight} {step.ThinkTime.Shortest.Ticks} {step.ThinkTime.Longest.Ticks}");

    public static Workload OfWorkload(Plan plan)
    {
        var load = plan.Load;
        var stages = load.Stages.Select(stage => FormattableString.Invariant($"{stage.From} {stage.To} {stage.Duration.Ticks}"));
        var loadPrint = Hash($"{load.Model} {string.Join(',', stages)} {load.Iterations} {load.Pacing.Ticks}");
        var series = plan.Scenarios
            .SelectMany(scenario => scenario.Steps.Select(step => $"{scenario.SeriesName(step)} {OfSeries(scenario, step)}"))
            .Order(StringComparer.Ordinal);
        return new Workload(Hash($"{loadPrint}\n{string.Join('\n', series)}"), loadPrint, load.ToString(), plan.Target);
    }

    private static string MaskSecrets(string text) => NamedValue().Replace(
        text, match => Secrets.IsSecretName(match.Groups["name"].Value) ? match.Groups["name"].Value : match.Value);

    private static string Hash(FormattableString text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString(CultureInfo.InvariantCulture))), 0, 8);

    // name=value in a query or a form, and "name": "value" in JSON.
    [GeneratedRegex("""(?<![\w-])(?<name>[\w-]+)(=[^&\s"]*|"\s*:\s*"(\\.|[^"\\])*")""")]
    private static partial Regex NamedValue();
}
