using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>The range, scale and labelled ticks of one side of a chart.</summary>
internal sealed record Axis(
    string Title,
    double Min,
    double Max,
    IReadOnlyList<(double Value, string Label)> Ticks,
    bool IsLogarithmic = false
)
{
    private static readonly int[] RoundLeads = [1, 2, 5];
    private static readonly double[] TimeSteps =
    [
        1,
        2,
        5,
        10,
        15,
        30,
        60,
        120,
        300,
        600,
        900,
        1800,
        3600,
        7200,
        21600,
        86400,
        432000,
    ];

    /// <summary>Takes in zero and all the values, and ends on round numbers.</summary>
    public static Axis Linear(string title, IEnumerable<double> values)
    {
        var all = values.Append(0).ToList();
        var step = RoundUp(all.Max() > all.Min() ? (all.Max() - all.Min()) / 4 : 1);
        var first = (int)Math.Floor(all.Min() / step);
        var last = (int)Math.Ceiling(all.Max() / step);
        last = Math.Max(last, first + 1);
        return new(
            title,
            first * step,
            last * step,
            [.. Enumerable.Range(first, last - first + 1).Select(index => (index * step, Short(index * step)))]
        );
    }

    /// <summary>For positive values. Over a narrow range it is labelled like a linear one.</summary>
    public static Axis Logarithmic(string title, double least, double most)
    {
        var min = Math.Max(least, 1e-30) / 1.15;
        var max = Math.Clamp(most, 1e-30, 1e60) * 1.15;
        var decades = Math.Log10(max / min);
        double[] leads =
            decades > 2.5 ? [1]
            : decades > 1.2 ? [1, 3]
            : [1, 2, 3, 5];
        var step = RoundUp((max - min) / 5);
        var ticks =
            decades < 0.7
                ? Enumerable.Range(0, 7).Select(index => (Math.Ceiling(min / step) + index) * step)
                : from power in Enumerable.Range((int)Math.Floor(Math.Log10(min)), (int)decades + 2)
                  where power % Math.Ceiling(decades / 6) == 0
                  from lead in leads
                  select lead * Math.Pow(10, power);
        return new(
            title,
            min,
            max,
            [.. ticks.Where(tick => tick >= min && tick <= max).Select(tick => (tick, Short(tick)))],
            IsLogarithmic: true
        );
    }

    public static Axis Time(double seconds)
    {
        var step = TimeSteps.FirstOrDefault(step => seconds / step <= 6, seconds);
        var ticks = Enumerable.Range(0, (int)(seconds * 1.01 / step) + 1).Select(index => index * step);
        return new(
            "time",
            0,
            seconds,
            [.. ticks.Select(tick => (tick, Durations.Format(TimeSpan.FromSeconds(Math.Min(tick, int.MaxValue)))))]
        );
    }

    /// <summary>
    /// The unit in which times up to this many milliseconds read best, and how many of it make a millisecond.
    /// </summary>
    public static (string Unit, double Scale) TimeUnit(double milliseconds) =>
        milliseconds switch
        {
            < 0.001 => ("ns", 1e6),
            < 1 => ("µs", 1e3),
            < 10_000 => ("ms", 1),
            _ => ("s", 1e-3),
        };

    /// <summary>Where a value lies, from 0 to 1.</summary>
    public double Share(double value) =>
        Math.Clamp(
            IsLogarithmic ? Math.Log(Math.Max(value, Min) / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min),
            0,
            1
        );

    private static string Short(double value) =>
        Math.Abs(value) switch
        {
            >= 1e9 => NumberFormat.Number(value / 1e9) + "G",
            >= 1e6 => NumberFormat.Number(value / 1e6) + "M",
            >= 1e4 => NumberFormat.Number(value / 1e3) + "k",
            _ => NumberFormat.Number(value),
        };

    private static double RoundUp(double value)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return power * RoundLeads.FirstOrDefault(lead => value / power <= lead, 10);
    }
}
