using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Thresholds;

/// <summary>
/// What a rule such as <c>http_req_duration{scenario:buyers}: p(95)&lt;500</c> reads off an imported log. The figure is
/// k6's own: it includes failed requests, and its percentiles are interpolated.
/// </summary>
internal sealed class TaggedFigure
{
    private const string Count = "count";
    private const string Rate = "rate";
    private const string Counter = "counter";

    private readonly TagSelector selector;
    private readonly IReadOnlyList<Run> runs;
    private readonly string asked;
    private readonly List<TaggedMetric> logged;
    private readonly Distribution? points;

    private TaggedFigure(TagSelector selector, string asked, IReadOnlyList<Run> runs)
    {
        this.selector = selector;
        this.runs = runs;
        this.asked = Statistic.Split(asked) is ("", var statistic) ? statistic.Name : asked;
        logged = [.. runs.SelectMany(LoggedIn)];
        points = Distribution.Merge(Groups.Where(group => selector.Matches(group.Tags)).Select(group => group.Values));
    }

    /// <summary>Why there is no figure; null when there is one.</summary>
    public string? Obstacle => WhyNotLogged() ?? WhyNotKept() ?? WhyNoPoints() ?? WhyNoSuchFigure();

    /// <summary>For a figure that has no <see cref="Obstacle"/>.</summary>
    public Metric Metric
    {
        get
        {
            var unit = logged[0].Unit;
            (unit, var value) = asked switch
            {
                Count when IsCounted => (unit, points?.Sum ?? 0),
                Count => (Units.Count, points?.Count),
                Rate when IsCounted => (unit + Units.PerSecond, (points?.Sum ?? 0) / Seconds),
                Rate => (unit, points?.Mean),
                _ => (unit, Statistic.Split(asked)?.Statistic.ReadInterpolated(points)),
            };
            return new Metric(asked, unit, _ => value) { IsOfRun = true };
        }
    }

    private IEnumerable<TagGroup> Groups => logged.SelectMany(metric => metric.Groups);

    private string? Kind => logged[0].Kind;

    // A CSV log states no types, and k6 allows count only on a counter.
    private bool IsCounted =>
        Kind == Counter || (Kind is null && asked == Count && logged[0].Unit != Units.Milliseconds);

    // The parts of one run were logged side by side, and runs one after another.
    private double? Seconds =>
        runs.Select(run => run.Tagged!.Max(metric => metric.Seconds)).Aggregate((sum, next) => sum + next);

    /// <returns>Null unless the rule names tags, and no series of the result.</returns>
    public static TaggedFigure? Find(RuleTerms terms, PerfResult result) =>
        terms.Selector is { } text && TagSelector.Parse(text) is { } selector && !RuleDialects.IsSeries(text, result)
            ? new TaggedFigure(selector, terms.Metric.ToLowerInvariant(), result.Data.Runs)
            : null;

    // An outcome that never came is a count of zero. Any other value that is absent may be a typing mistake.
    private static bool IsOutcome((string Name, string Value) tag) =>
        tag is ("expected_response", "true" or "false")
        || (tag.Name == "status" && tag.Value.Length is 1 or 3 && tag.Value.All(char.IsAsciiDigit));

    private static IEnumerable<string> ValuesOf(string tag, IEnumerable<TagGroup> groups) =>
        groups.Select(group => group.Tags.GetValueOrDefault(tag)).OfType<string>().Distinct();

    private IEnumerable<TaggedMetric> LoggedIn(Run run) =>
        (run.Tagged ?? []).Where(metric => metric.Name == selector.Metric);

    private string? WhyNotLogged()
    {
        if (runs.Any(run => run.Tagged is null))
        {
            return "the result holds no tags. Import the log that k6 writes with --out json or --out csv.";
        }

        var names = runs.SelectMany(run => run.Tagged!).Select(metric => metric.Name).Distinct();
        return logged.Count == 0
            ? $"the log has no metric '{selector.Metric}'. {Suggestion.For(selector.Metric, names)}"
            : null;
    }

    private string? WhyNotKept() =>
        (
            from metric in logged
            from tag in selector.Tags
            let values = ValuesOf(tag.Name, metric.Groups).ToList()
            where values.Contains(TagGroup.NotKept) && !values.Contains(tag.Value)
            select $"this value of the tag '{tag.Name}' is not among those that were kept. "
                + "The tag has too many values, or ones that may be secret. Use a tag with few, plain values."
        ).FirstOrDefault();

    private string? WhyNoPoints()
    {
        if (points is not null || IsCountOfZero())
        {
            return null;
        }

        foreach (var (name, value) in selector.Tags)
        {
            var values = ValuesOf(name, Groups).ToList();
            if (values.Count == 0)
            {
                var names = Groups.SelectMany(group => group.Tags.Keys).Distinct();
                return $"no point has the tag '{name}'. {Suggestion.For(name, names)}";
            }

            if (!values.Contains(value))
            {
                return $"no point has '{value}' for the tag '{name}'. {Suggestion.For(value, values)}";
            }
        }

        return "no point has all of these tags.";
    }

    private bool IsCountOfZero()
    {
        var others = selector with { Tags = [.. selector.Tags.Where(tag => !IsOutcome(tag))] };
        return Kind == Counter
            && asked is Count or Rate
            && Groups.Any(group =>
                others.Matches(group.Tags) && selector.Tags.All(tag => group.Tags.ContainsKey(tag.Name))
            );
    }

    private string? WhyNoSuchFigure() =>
        (asked, Kind) switch
        {
            (Rate, null) => "a CSV log does not say whether this is a rate or a counter. "
                + "Write avg for a rate's share, or count for a counter.",
            (Rate, Counter) => Seconds > 0 ? null : "the log does not say how long the run took.",
            (Rate, Rate) or (Count, _) => null,
            ("stddev", _) when points?.Count == 1 => "one point shows no spread.",
            _ when Statistic.Split(asked) is ("", _) => null,
            _ =>
                $"tags give no '{asked}' here. Write avg, min, med, max or a percentile, or a counter's count or rate.",
        };
}
