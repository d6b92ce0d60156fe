using MathNet.Numerics.Statistics;
using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>Judges two sides that were measured in pairs of rounds, and says when more rounds are not needed.</summary>
internal sealed class PairedJudge(Tolerance tolerance)
{
    private const double FewestUsefulPairs = 12;

    // The chance that a median ever lies beyond one end of its interval, which the metrics share.
    private const double TotalRisk = 0.05;

    private readonly OrderedDictionary<(string Series, string Metric), PairedLine> lines = [];

    public int Rounds { get; private set; }

    /// <summary>Whether any pair of rounds gave a figure on both sides.</summary>
    public bool HasData => lines.Values.Any(line => line.HasData);

    /// <summary>One regression settles the verdict. Passing takes every metric.</summary>
    public bool IsSettled =>
        HasData && (lines.Values.Any(line => Stands(line) == true) || lines.Values.All(line => Stands(line) == false));

    private double Risk => TotalRisk / Math.Max(1, lines.Count);

    public void Add(PerfResult candidate, PerfResult baseline)
    {
        Rounds++;
        foreach (var pair in Pairs(candidate, baseline))
        {
            lines.TryAdd((pair.Series, pair.Metric.Name), new PairedLine(pair));
            lines[(pair.Series, pair.Metric.Name)].Add(pair);
        }
    }

    /// <param name="candidate">All its rounds as one run.</param>
    /// <param name="elapsed">How long the rounds took.</param>
    public PerfResult Conclude(PerfResult candidate, PerfResult baseline, TimeSpan elapsed)
    {
        var pooled = Pairs(candidate, baseline).ToDictionary(pair => (pair.Series, pair.Metric.Name));
        var rows = lines.Select(line => Judge(line.Value, pooled.GetValueOrDefault(line.Key), elapsed));
        var judged = BaselineComparison.Conclude(candidate, baseline, tolerance, ByName(baseline), [.. rows]);
        return new PerfResult(judged.Data with { BaselineId = EarlierComparison.PairedId });
    }

    private static Dictionary<string, SeriesSummary> ByName(PerfResult baseline) =>
        baseline.Summaries.ToDictionary(series => series.Name);

    private static MetricPair AllRounds(PairedLine line) =>
        line.Pair with
        {
            Baseline = Side.Of(line.Before),
            Current = Side.Of(line.After),
        };

    private static double Signed(PairedLine line, double worsePercent) =>
        line.Pair.Metric.Direction == MetricDirection.LowerIsBetter ? worsePercent : -worsePercent;

    private static Change ChangeOf(PairedLine line, double worsePercent)
    {
        var before = line.Before.Median();
        return new Change(
            line.Pair.Metric,
            before,
            before == 0 ? line.After.Median() : before + (Math.Abs(before) * Signed(line, worsePercent) / 100)
        );
    }

    private static bool IsGrossAt(PairedLine line, double changePercent) =>
        line.Pair.WorseFactor(100, Math.Max(0, 100 + changePercent)) >= GrossChange.SureFactor;

    private static bool Matters(PairedLine line, double worsePercent) =>
        worsePercent > line.Pair.Limit.Percent
        && ChangeOf(line, worsePercent) is var change
        && (
            line.Pair.UnderFloor(change.Before, change.After, hasSpread: true) is null
            || GrossChange.IsOver(line.Pair, change, GrossChange.SureFactor)
        );

    private List<MetricPair> Pairs(PerfResult candidate, PerfResult baseline) =>
        new Pairing(candidate, baseline, tolerance) { JudgesScenarios = false }.Find(ByName(baseline));

    /// <param name="pooled">The same metric over all rounds of each side.</param>
    private ComparisonRow Judge(PairedLine line, MetricPair? pooled, TimeSpan elapsed)
    {
        if (!line.HasData)
        {
            return ChangeJudge.NotComparable(line.Pair);
        }

        if (line.Pair.Limit.IsExact && line.Unfinished is null)
        {
            return ChangeJudge.Exactly(AllRounds(line), tolerance.Advisory);
        }

        var ruling = line.Unfinished is { } thin ? TooThin(line, thin, elapsed) : Rule(line, elapsed);

        // Bursts can make the pooled rounds of one side look gross, so pairs that have ruled that out stand.
        var isRuledOut =
            ruling.Interval is { } interval && !IsGrossAt(line, line.Pair.IsLowerBetter ? interval.High : interval.Low);
        if (pooled is not null && !isRuledOut && GrossChange.IsIn(pooled))
        {
            ruling = (ruling with { Pair = pooled }).AsGross();
        }

        return ruling.ToRow(tolerance.Advisory);
    }

    // A tail that nobody asked for, and that the rounds could not fill, leaves the verdict to the median.
    private Ruling TooThin(PairedLine line, (Change Change, double Share) thin, TimeSpan elapsed)
    {
        var isOpen = IsAskedFor(line) || GrossChange.IsStrikingTail(line.Pair, thin.Change);
        var seconds = Math.Ceiling(elapsed.TotalSeconds * FewestUsefulPairs / thin.Share);
        return new Ruling(line.Pair, thin.Change, "too few samples for one pair")
        {
            Evidence = isOpen ? Evidence.Suspect : Evidence.None,
            IsShownBetter = false,
            IsUnfinished = isOpen,
            HasSpread = true,
            Note = $"So few samples can show only a gross change in {line.Pair.Metric.Name}.",
            Advice = () => $"Give -MaxDuration {seconds:0}s, or compare -Metric p50.",
        };
    }

    private bool IsAskedFor(PairedLine line) =>
        tolerance.Metrics is not null
        || tolerance.Entries.Any(entry => entry.Metrics.Any(own => own.Names.Contains(line.Pair.Metric.Name)));

    // True for a regression, false when one is ruled out, null while it is open.
    private bool? Stands(PairedLine line)
    {
        if (line.Worsening.Interval(Risk) is not var (low, high))
        {
            return null;
        }

        // Stopping as soon as the change is real would stop on a lucky overestimate of a harmless one.
        return line.Pair.Limit.IsExact ? line.After.Exists(value => value != line.Before[^1])
            : Matters(line, line.Worsening.Median) && low > line.Pair.Limit.Percent / 2 ? true
            : Matters(line, high) ? null
            : false;
    }

    private Ruling Rule(PairedLine line, TimeSpan elapsed)
    {
        var bounds = line.Worsening.Interval(Risk);
        var ruling = new Ruling(
            line.Pair,
            ChangeOf(line, line.Worsening.Median),
            Figures.Plural(line.Before.Count, "pair")
        )
        {
            Evidence = bounds?.Low > 0 ? Evidence.Sure : Evidence.Suspect,
            IsShownBetter = bounds?.High < 0,
            HasSpread = bounds is not null,
            IsUnfinished = bounds is null,
            PValue = Math.Min(1, lines.Count * line.Worsening.PositivePValue()),
            Advice = () => Advise(line, bounds, elapsed),
        };
        if (bounds is not var (low, high))
        {
            return ruling;
        }

        var (one, other) = (Signed(line, low), Signed(line, high));
        ruling = ruling with { Interval = (Math.Min(one, other), Math.Max(one, other)) };
        return ruling with
        {
            IsUnfinished = ruling.CouldBeOver,
            IsGross = low > 0 && GrossChange.IsOver(line.Pair, ruling.Change, GrossChange.SureFactor),
        };
    }

    // An interval narrows with about the square root of the number of pairs.
    private string Advise(PairedLine line, (double Low, double High)? bounds, TimeSpan elapsed)
    {
        if (lines.Values.Any(other => Stands(other) == true))
        {
            return "The comparison ended early, on a regression elsewhere.";
        }

        var (middle, limit) = (line.Worsening.Median, line.Pair.Limit.Percent);
        var factor = bounds is not var (low, high)
            ? Math.Max(2, FewestUsefulPairs / line.Before.Count)
            : Math.Pow(middle > limit ? (middle - low) / middle : (high - middle) / (limit - middle), 2) * 1.5;
        return factor < 100
            ? $"About {Figures.Plural((long)Math.Ceiling((factor - 1) * line.Before.Count), "more pair")} would settle it: give -MaxDuration {Math.Ceiling(elapsed.TotalSeconds * factor):0}s."
            : "It is too near the limit for more time to settle it.";
    }
}
