using PerfOps.Plans;

namespace PerfOps.Capacity;

/// <summary>Which levels a search for capacity tries. A pure function of what has held and failed so far.</summary>
/// <param name="Increment">The size of each step; null to double and then halve the gap.</param>
internal sealed record CapacitySearchStrategy(LoadModel Model, double Start, double? Increment, double Ceiling)
{
    private const double Precision = 0.04;

    public static CapacitySearchStrategy Of(LoadModel model, double? start, double? increment, double? ceiling)
    {
        var isRate = model == LoadModel.Open;
        var most = ceiling ?? Math.Max(start ?? 0, isRate ? 10_000 : 1000);
        var first = start ?? Math.Min(most, increment ?? (isRate ? 10 : 1));

        if (first <= most)
        {
            return new(model, first, increment, most);
        }

        throw new PerfOpsException("-Start is above -Ceiling.");
    }

    /// <summary>The next level, or null when the search is over.</summary>
    public double? Next(double? highestHeld, double? lowestFailed)
    {
        var next = (highestHeld, lowestFailed) switch
        {
            (null, null) => Start,
            ({ } held, null) => Math.Min(Ceiling, Increment is { } step ? held + step : held * 2),
            _ when Increment is not null => (double?)null,
            (null, { } failed) => failed <= 1 ? null : Math.Max(1, failed / 4),
            ({ } held, { } failed) => failed - held <= held * Precision ? null : (held + failed) / 2,
        };
        next = next is { } level ? Math.Round(level, Model == LoadModel.Closed ? 0 : 3) : null;
        return next == highestHeld || next == lowestFailed ? null : next;
    }
}
