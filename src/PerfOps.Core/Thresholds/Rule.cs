using System.IO.Enumeration;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Thresholds;

/// <summary>A limit on one metric: <c>[series:] metric operator value[unit]</c>.</summary>
/// <param name="Text">The rule as the user wrote it.</param>
/// <param name="Selector">A series name or wildcard, <c>total</c>, or null for the metric's default.</param>
/// <param name="Limit">In the metric's own unit.</param>
internal sealed record Rule(string Text, string? Selector, Metric Metric, string Operator, double Limit)
{
    /// <summary>Null unless its selector names tags of k6's in place of a series.</summary>
    public TaggedFigure? Tagged { get; init; }

    public bool AppliesToTotal =>
        Selector is null
            ? Metric.IsAdditive || Metric.IsOfRun
            : Selector.Equals(SeriesSummary.TotalName, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a breach halfway means anything. A count that is still too low does not.</summary>
    public bool CanBreachEarly =>
        !Metric.IsOfRun
        && (!Metric.IsAdditive || Metric.Unit == Units.PerSecond || Operator is "<" or "<=" || Limit == 0);

    /// <summary>Whether it asks for so much of a figure that only enough load can give.</summary>
    public bool NeedsFullLoad =>
        this is { Operator: ">" or ">=" or "==", Limit: > 0 }
        && (Metric.IsAdditive || AnswerMetrics.LevelsOfLoad.Contains(Metric));

    public bool CapsLatency => Metric.Source == DistributionNames.Latency && Operator is "<" or "<=";

    /// <summary>The highest error rate at which the rule holds; null unless it limits errors as a share.</summary>
    public double? AllowedErrorPercent =>
        (Metric.Name, Operator) switch
        {
            ("errors", "<" or "<=" or "==") => Limit,
            ("ok_percent", ">" or ">=" or "==") => 100 - Limit,
            ("errors" or "ok_percent", _) => 100,
            _ => null,
        };

    /// <summary>Only * and ? are wildcards, so that a name with brackets matches itself.</summary>
    public static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(pattern.Replace(@"\", @"\\", StringComparison.Ordinal), name);

    public bool Selects(string series) => Selector is null || Matches(Selector, series);

    /// <summary>A whole iteration is judged only when it is named, since it takes as long as all its steps.</summary>
    public bool SelectsJourney(string scenario) => scenario.Equals(Selector, StringComparison.OrdinalIgnoreCase);

    public bool Holds(double actual)
    {
        // 0.3 s must equal 300 ms, though the two take different roads through floating point.
        var order = Math.Abs(actual - Limit) <= Math.Abs(Limit) * 1e-12 ? 0 : actual.CompareTo(Limit);
        return double.IsFinite(actual)
            && Operator switch
            {
                "<" => order < 0,
                "<=" => order <= 0,
                ">" => order > 0,
                ">=" => order >= 0,
                "!=" => order != 0,
                _ => order == 0,
            };
    }
}
