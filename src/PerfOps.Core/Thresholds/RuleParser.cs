using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Thresholds;

/// <summary>Parses a threshold such as <c>p95 &lt; 200ms</c>.</summary>
internal static partial class RuleParser
{
    private const string Shape = "Write [series:] metric operator value, as in 'p95 < 500ms' or 'login: errors < 1%'.";

    private const string AnyUnit = "?";

    public static Rule Parse(string text) => Parse(text, BuiltIn);

    /// <summary>For a rule whose result is at hand, so that the result's own metrics are known.</summary>
    public static Rule Parse(string text, PerfResult result) =>
        CustomMetrics.Names(result.TotalSummary).Any() || result.Total.Ok == 0
            ? ParseLeniently(text, result)
            : Parse(text, BuiltIn, result);

    /// <summary>As above, but a metric that the result lacks gives no data instead of an error.</summary>
    public static Rule ParseLeniently(string text, PerfResult result) =>
        Parse(text, name => result.FindMetric(name) ?? Expected(name), result);

    /// <summary>For a rule whose result is still to come, and may hold metrics of its own.</summary>
    public static Rule ParseAhead(string text) => Parse(text, name => MetricCatalog.Find(name) ?? Expected(name));

    private static Metric? BuiltIn(string name) =>
        MetricCatalog.Find(name) ?? (ProtocolMetrics.Includes(name) ? Expected(name) : null);

    private static Metric? Expected(string name) => LooksLikePercentile().IsMatch(name) ? null : WithoutData(name);

    private static Metric WithoutData(string name) =>
        new(name.ToLowerInvariant(), AnyUnit, _ => null) { IsSparse = true };

    private static Rule Parse(string text, Func<string, Metric?> find, PerfResult? result = null)
    {
        text = text.Trim();
        var match = RuleShape().Match(text);
        if (!match.Success)
        {
            throw Refuse(text, Diagnose(text));
        }

        var selector = match.Groups["series"].Success ? match.Groups["series"].Value.Trim() : null;
        var terms = RuleDialects.Translate(
            new RuleTerms(selector, match.Groups["metric"].Value, match.Groups["unit"].Value)
        );
        terms = result is null ? terms : RuleDialects.Translate(terms, result);
        var tagged = result is null ? null : TaggedFigure.Find(terms, result);
        var known = tagged switch
        {
            null => terms.Metric == RuleDialects.RequestRate.Name ? RuleDialects.RequestRate : find(terms.Metric),
            { Obstacle: null } => tagged.Metric,
            _ => WithoutData(terms.Metric),
        };
        var metric = known ?? throw Refuse(text, UnknownMetric(terms.Metric));
        if (tagged is not null && metric.Unit == Units.Percent && terms.Unit.Length == 0)
        {
            terms = terms with { Unit = RuleDialects.Fraction };
        }

        var scale = Scale(metric, terms.Unit) ?? throw Refuse(text, WrongUnit(metric, terms.Unit));
        var limit = double.Parse(match.Groups["value"].Value, CultureInfo.InvariantCulture) * scale;
        if (!double.IsFinite(limit) || (metric.Unit == Units.Percent && limit > 100))
        {
            throw Refuse(text, $"{metric.Name} can never reach that value.");
        }

        return new Rule(text, terms.Selector, metric, Operator(match.Groups["operator"].Value), limit)
        {
            Tagged = tagged,
        };
    }

    /// <summary>An amount such as 2ms or 1.5KB, in the metric's own unit.</summary>
    public static double ParseValue(string text, Metric metric) => Parse($"{metric.Name} < {text}", _ => metric).Limit;

    /// <summary>For one series, whose own metrics have their own units.</summary>
    public static Rule Parse(string text, SeriesSummary series) =>
        Parse(text, name => CustomMetrics.OfSeries(name, series) ?? Expected(name));

    public static Metric ParseMetric(string name, PerfResult? result) =>
        (result is null ? MetricCatalog.Find(name) : result.FindMetric(name))
        ?? throw new PerfOpsException($"-Metric: {UnknownMetric(name)}");

    private static string UnknownMetric(string name) =>
        WorkMetrics.NamesCount(name) || WorkMetrics.NamesAllocation(name)
            ? $"unknown metric '{name}' here. Only a run that looks into its service has it, "
                + "through Service, a Process in Watch, or Telemetry. See docs/explaining.md."
            : $"unknown metric '{name}'. {Suggestion.For(name, MetricCatalog.CommonNames)}";

    private static PerfOpsException Refuse(string rule, string problem) => new($"In the rule '{rule}': {problem}");

    private static string Diagnose(string text) =>
        text switch
        {
            _ when CommaInNumber().IsMatch(text) => "write the number with a point for decimals and no separators.",
            _ when text.Contains("=<") || text.Contains("=>") => "the operators are <, <=, >, >=, == and !=.",
            _ when text.Count(letter => letter is '<' or '>') > 1 => "give each limit as a rule of its own.",
            _ => $"it cannot be read. {Shape}",
        };

    private static string Operator(string written) =>
        written.ToLowerInvariant() switch
        {
            "-lt" => "<",
            "-le" or "≤" => "<=",
            "-gt" => ">",
            "-ge" or "≥" => ">=",
            "-ne" => "!=",
            "-eq" or "=" or "===" => "==",
            var symbol => symbol,
        };

    private static double? Scale(Metric metric, string unit) =>
        (metric.Unit, unit.ToLowerInvariant()) switch
        {
            (_, "") or (Units.Percent, "%") or (Units.PerSecond, "/s" or "rps" or "req/s") or (Units.Bytes, "b") => 1,
            (AnyUnit, _) or (Units.Count, "users" or "/s") => 1,
            var (own, given)
                when own.Equals(given, StringComparison.OrdinalIgnoreCase)
                    || own.Equals(given + "/h", StringComparison.OrdinalIgnoreCase) => 1,
            (Units.Percent, RuleDialects.Fraction) => 100,
            (Units.Milliseconds, var time) => Durations.UnitSeconds(time) * 1000,
            (Units.Bytes, "kb" or "kib") or (Units.BytesPerSecond, "kb/s" or "kib/s") => 1L << 10,
            (Units.Bytes, "mb" or "mib") or (Units.BytesPerSecond, "mb/s" or "mib/s") => 1L << 20,
            (Units.Bytes, "gb" or "gib") or (Units.BytesPerSecond, "gb/s" or "gib/s") => 1L << 30,
            _ => null,
        };

    private static string WrongUnit(Metric metric, string unit) =>
        $"'{unit}' is no unit of {metric.Name}. "
        + metric.Unit switch
        {
            Units.Milliseconds => "Use ns, us, ms, s or m.",
            Units.Percent => "Use %.",
            Units.Bytes => "Use B, KB, MB or GB.",
            Units.BytesPerSecond => "Use B/s, KB/s, MB/s or GB/s.",
            Units.Count => "Give a bare number.",
            _ => $"Use {metric.Unit}.",
        };

    [GeneratedRegex(
        @"^((?<series>.*\S)\s*:\s*)?(?<metric>[\w.()]+)\s*"
            + @"(?<operator><=|>=|===|==|!=|[<>=≤≥]|-lt|-le|-gt|-ge|-eq|-ne)\s*"
            + @"(?<value>-?([0-9]+(\.[0-9]+)?|\.[0-9]+)(e[-+]?[0-9]+)?)\s*(?<unit>[\p{L}%/]*)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex RuleShape();

    [GeneratedRegex(@"^[pP]\(?[0-9]")]
    private static partial Regex LooksLikePercentile();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaInNumber();
}
