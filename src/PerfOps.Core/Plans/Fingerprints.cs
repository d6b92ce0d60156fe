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

    public static string OfScript(string text) =>
        Hash($"{MaskSecrets(string.Join(' ', text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)))}");

    public static string OfText(string text) => Hash($"{MaskSecrets(text)}");

    public static string OfSeries(Scenario scenario, Step step)
    {
        var own = scenario.Load is { } load
            ? " " + OfLoad(load) + string.Concat(scenario.LaterLoads.Select(OfLoad))
            : "";
        var pauseSteps = scenario.Steps.Flatten().OfType<PauseStep>();
        var pauses = string.Concat(pauseSteps.Select(pause => " " + Describe(pause.ThinkTime)));
        var identity = step is GroupStep group
            ? string.Join(' ', group.Steps.Timed().Select(one => one.Identity))
            : step.Identity;
        return Hash(
            $"{identity} {scenario.Weight} {Describe(step.ThinkTime)}{own}{pauses}{DescribeFlow(scenario, step)}"
        );
    }

    public static Workload OfWorkload(Plan plan)
    {
        // Some scenarios by themselves are another load than the whole plan, even at the same level.
        var only = plan.Selection?.Identity;
        var loadPrint = only is null ? OfLoad(plan.Load) : Hash($"{OfLoad(plan.Load)} only {only}");
        var series = plan
            .Scenarios.SelectMany(scenario =>
                scenario.Measured.Select(step => $"{scenario.FormerSeriesName(step)} {OfSeries(scenario, step)}")
            )
            .Append(plan.Queue?.Identity)
            .OfType<string>()
            .Order(StringComparer.Ordinal);
        var loads = plan.Groups.Select(group =>
            plan.Groups.Count == 1
                ? group.Load.ToString()
                : $"{string.Join(" and ", group.Scenarios.Select(scenario => scenario.Name))}: {group.Load}"
        );
        var described = string.Join("; ", loads) + (only is null ? "" : $", of only {only}");
        return new Workload(
            Hash($"{loadPrint}\n{string.Join('\n', series)}"),
            loadPrint,
            plan.Queue?.Description is { } queued ? $"{DescribeQueueLoad(plan)}; {queued}" : described,
            plan.Target,
            only
        );
    }

    /// <summary>A queue's users are its producers, so they are not called users.</summary>
    public static string DescribeQueueLoad(Plan plan)
    {
        if (plan.Load.Model == LoadModel.Open)
        {
            return plan.Load.ToString();
        }

        return string.Join(
            ", ",
            new[]
            {
                plan.Load.Pacing > TimeSpan.Zero
                    ? $"one message each every {Durations.Format(plan.Load.Pacing)}"
                    : "unlimited rate",
                plan.Load.IsEndless ? null : $"for {Durations.Format(plan.Load.Duration)}",
                plan.Load.Iterations is { } count ? NumberFormat.Plural(count, "message") : null,
            }.OfType<string>()
        );
    }

    /// <summary>Searches for capacity are the same workload whichever level each ended on.</summary>
    public static Workload OfSearch(Workload trial, Plan plan, LoadModel model)
    {
        var search = OfWorkload(plan with { Load = plan.Load with { Model = model, Stages = [], Iterations = null } });
        return trial with { Fingerprint = search.Fingerprint, LoadFingerprint = search.LoadFingerprint };
    }

    private static string OfLoad(LoadShape load)
    {
        var stages = load.Stages.Select(stage =>
            FormattableString.Invariant($"{stage.From} {stage.To} {stage.Duration.Ticks}")
        );
        var arrivals = load.Arrivals == Arrivals.Even ? "" : $" {load.Arrivals}";
        return Hash($"{load.Model} {string.Join(',', stages)} {load.Iterations} {load.Pacing.Ticks}{arrivals}");
    }

    /// <summary>
    /// What decides how often a step is taken. It is empty for a step that every iteration takes once.
    /// </summary>
    private static string DescribeFlow(Scenario scenario, Step step)
    {
        bool Encloses(Step outer) => new[] { outer }.Flatten().Contains(step, ReferenceEqualityComparer.Instance);
        var parts = scenario
            .Steps.Flatten()
            .Where(Encloses)
            .SelectMany(outer =>
                outer.If.Select(condition => $" if {condition.Text}").Append((outer as GroupStep)?.Repetition?.Identity)
            );
        var polling = step.Polling is { } polls ? FormattableString.Invariant($" every {polls.Interval.Ticks}") : "";
        return string.Concat(parts) + polling;
    }

    private static string Describe(ThinkTime think) =>
        FormattableString.Invariant($"{think.Min.Ticks} {think.Max.Ticks}");

    private static string MaskSecrets(string text) =>
        NamedValue()
            .Replace(
                text,
                match => Secrets.IsSecretName(match.Groups["name"].Value) ? match.Groups["name"].Value : match.Value
            );

    private static string Hash(FormattableString text) =>
        Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString(CultureInfo.InvariantCulture))),
            0,
            8
        );

    // name=value in a query or a form, and "name": "value" in JSON.
    [GeneratedRegex("""(?<![\w-])(?<name>[\w-]+)(=[^&\s"]*|"\s*:\s*"(\\.|[^"\\])*")""")]
    private static partial Regex NamedValue();
}
