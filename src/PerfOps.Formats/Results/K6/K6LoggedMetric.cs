using PerfOps.Thresholds;

namespace PerfOps.Formats.Results.K6;

/// <summary>The values of one metric in a log of k6's, and the thresholds that the log declares for it.</summary>
/// <param name="kind">counter, gauge, rate or trend; null when the log does not say.</param>
internal sealed partial class K6LoggedMetric(string name, string? kind, string? contains)
{
    private const int MaxThresholds = 100;

    private readonly SparseHistogramBuilder values = new();
    private readonly List<string> thresholds = [];
    private double last;

    public string Name => name;

    public string? Kind => kind;

    public SampleUnit Unit { get; } = K6Metrics.UnitOf(name, kind, contains);

    public bool IsCounter => kind == "counter";

    public bool HasThresholds => thresholds.Count > 0;

    /// <summary>In <see cref="Unit"/>; null when there is none.</summary>
    public Distribution? Values => values.Build();

    /// <summary>A point's value in <see cref="Unit"/>.</summary>
    public double Scaled(double value) => Math.Clamp(value, -1e30, 1e30) * Unit.Scale;

    public void Add(double value)
    {
        last = Scaled(value);
        values.Add(last);
    }

    public void AddThreshold(string expression)
    {
        if (thresholds.Count < MaxThresholds && !thresholds.Contains(expression))
        {
            thresholds.Add(expression);
        }
    }

    /// <summary>The log holds no outcomes, so each threshold is worked out from the values, as k6 does it.</summary>
    /// <param name="seconds">How long the run took; null when unknown.</param>
    public IEnumerable<CheckRow> Judge(double? seconds)
    {
        foreach (var expression in thresholds)
        {
            var parts = Expression().Match(expression);
            if (!parts.Success || Figure(parts.Groups["figure"].Value, seconds) is not { } actual)
            {
                yield return K6Metrics.Check(name, expression, CheckVerdict.NoData, "cannot be judged from its log");
                continue;
            }

            var limit = double.Parse(parts.Groups["limit"].Value, CultureInfo.InvariantCulture);
            var held = new Rule(expression, null, MetricCatalog.Count, parts.Groups["operator"].Value, limit).Holds(
                actual
            );
            yield return K6Metrics.Check(
                name,
                expression,
                held ? CheckVerdict.Pass : CheckVerdict.Fail,
                $"{(held ? "held" : "was breached")}, at {NumberFormat.Number(actual)}"
            );
        }
    }

    private double? Figure(string figure, double? seconds)
    {
        if (Values is not { } all)
        {
            return null;
        }

        var scaled = figure switch
        {
            "count" => IsCounter ? all.Sum : all.Count,
            "rate" => IsCounter ? all.Sum / seconds : all.Mean,
            "value" => last,
            _ => Statistic.Split(figure)?.Statistic.ReadInterpolated(all),
        };
        return scaled / Unit.Scale;
    }

    [GeneratedRegex(
        @"^\s*(?<figure>[a-z]+(\([0-9.]+\))?)\s*(?<operator><=|>=|===|==|!=|<|>)\s*"
            + @"(?<limit>-?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?)\s*$"
    )]
    private static partial Regex Expression();
}
