using MathNet.Numerics.Statistics;
using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.Gates;

/// <summary>Judges two sides that were measured in pairs of rounds, and says when more rounds are not needed.</summary>
internal sealed class PairedJudge(Tolerance tolerance)
{
    private const double FewestUsefulPairs = 12;

    private readonly OrderedDictionary<(string Series, string Metric), PairedLine> lines = [];

    public int Rounds { get; private set; }

    /// <summary>Whether any pair of rounds gave a figure on both sides.</summary>
    public bool HasData => lines.Values.Any(line => line.HasData);

    /// <summary>One regression settles the verdict. Passing takes every metric.</summary>
    public bool IsSettled =>
        HasData && (lines.Values.Any(line => Stands(line) == true) || lines.Values.All(line => Stands(line) == false));

    private double Risk => RatioEstimate.Risk / Math.Max(1, lines.Count);

    public void Add(PerfResult candidate, PerfResult baseline)
    {
        Rounds++;
        foreach (var pair in new Pairing(candidate, baseline, tolerance).Find(ByName(baseline)))
        {
            lines.TryAdd((pair.Series, pair.Metric.Name), new PairedLine(pair));
            lines[(pair.Series, pair.Metric.Name)].Add(pair);
        }
    }

    /// <param name="candidate">All its rounds as one run.</param>
    /// <param name="elapsed">How long the rounds took.</param>
    public PerfResult Conclude(PerfResult candidate, PerfResult baseline, TimeSpan elapsed)
    {
        var rows = lines.Values.Select(line =>
            line.Unfinished is { } thin ? TooThin(line, thin, elapsed).ToRow(tolerance.Advisory)
            : !line.HasData ? ChangeJudge.NotComparable(line.Pair)
            : line.Pair.Limit.IsExact ? ChangeJudge.Exactly(AllRounds(line), tolerance.Advisory)
            : Rule(line, elapsed).ToRow(tolerance.Advisory)
        );
        return BaselineComparison.Conclude(candidate, baseline, tolerance, ByName(baseline), [.. rows]);
    }

    private static Dictionary<string, SeriesSummary> ByName(PerfResult baseline) =>
        baseline.Summaries.ToDictionary(series => series.Name);

    private static Ruling TooThin(PairedLine line, (Change Change, double Share) thin, TimeSpan elapsed) =>
        new(line.Pair, thin.Change, "too few samples for one pair")
        {
            IsShownWorse = false,
            IsUnbounded = true,
            HasSpread = true,
            Advice = () =>
                $"Give -MaxDuration {Math.Ceiling(elapsed.TotalSeconds * FewestUsefulPairs / thin.Share):0}s, or compare -Metric p50.",
        };

    // One burst doubles a short round, and a tail more easily than a median.
    private static int FewestForGross(PairedLine line) =>
        line.Pair.Metric.Percentile > 50 || line.Pair.Metric.Name == "max" ? 6 : 3;

    private static MetricPair AllRounds(PairedLine line) =>
        line.Pair with
        {
            Baseline = new Side(null, line.Before),
            Current = new Side(null, line.After),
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

    private static bool Matters(PairedLine line, double worsePercent) =>
        worsePercent > line.Pair.Limit.Percent
        && ChangeOf(line, worsePercent) is var change
        && line.Pair.UnderFloor(change.Before, change.After, hasSpread: true) is null;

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
            IsShownWorse =
                bounds?.Low > 0 || (line.Before.Count >= FewestForGross(line) && Ruling.IsGross(AllRounds(line))),
            IsShownBetter = bounds?.High < 0,
            HasSpread = bounds is not null,
            IsUnbounded = bounds is null,
            PValue = Math.Min(1, lines.Count * line.Worsening.PositivePValue()),
            Advice = () => Advise(line, bounds, elapsed),
        };
        return bounds is var (low, high)
            ? ruling with
            {
                Interval = (
                    Math.Min(Signed(line, low), Signed(line, high)),
                    Math.Max(Signed(line, low), Signed(line, high))
                ),
            }
            : ruling;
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
