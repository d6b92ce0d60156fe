using PerfOps.Results;

namespace PerfOps.Diagnosis.Causes;

/// <summary>
/// One query, call, span or method on both sides. A method has an operation for each call beneath it.
/// </summary>
internal sealed class CostChange(
    WorkKind kind,
    string name,
    IReadOnlyList<Operation> before,
    IReadOnlyList<Operation> after
)
{
    private const double SureErrors = 3;

    // A count that is the same in every request moves by 1 at the least.
    public const double MinCalls = 0.25;

    public WorkKind Kind => kind;

    public string Name => name;

    public (double Before, double After) Ms => Both(one => one.Ms);

    public (double Before, double After) Calls => Both(one => one.Calls ?? 0);

    public (double Before, double After) Bytes => Both(one => one.Bytes ?? 0);

    public double AddedMs => Ms.After - Ms.Before;

    public double AddedBytes => Bytes.After - Bytes.Before;

    public bool IsMoreFrequent => Calls.After - Calls.Before >= MinCalls;

    /// <summary>Whether its time has grown by far more than the scatter of the requests explains.</summary>
    public bool IsSurelySlower => AddedMs > SureMs;

    public bool IsSurelyFaster => AddedMs < -SureMs;

    /// <summary>The costliest line of the call that has grown most.</summary>
    public string? Location =>
        after.Where(one => one.Location is not null).MaxBy(one => (GrowthOf(one.Detail), Size(one)))?.Location;

    /// <summary>
    /// The one or two calls beneath it, or allocated types, that make up most of its growth; null if none do.
    /// </summary>
    public string? Detail
    {
        get
        {
            var half = (after.Sum(Size) - before.Sum(Size)) / 2;
            var details = after
                .Select(one => one.Detail)
                .OfType<string>()
                .Distinct()
                .OrderByDescending(GrowthOf)
                .Take(2)
                .ToList();
            return details is [var first, ..] && GrowthOf(first) >= half ? first
                : details.Count == 2 && details.Sum(GrowthOf) >= half ? string.Join(" and ", details)
                : null;
        }
    }

    private double SureMs => SureErrors * Math.Sqrt(before.Concat(after).Sum(one => one.MsError * one.MsError));

    public static List<CostChange> Between(IEnumerable<Operation> before, IEnumerable<Operation> after)
    {
        var older = before.ToLookup(one => (one.Kind, one.Name));
        var newer = after.ToLookup(one => (one.Kind, one.Name));
        return
        [
            .. newer
                .Concat(older)
                .Select(same => same.Key)
                .Distinct()
                .Select(key => new CostChange(key.Kind, key.Name, [.. older[key]], [.. newer[key]])),
        ];
    }

    private static double Size(Operation one) => one.Bytes ?? one.Ms;

    private double GrowthOf(string? detail) =>
        after.Where(one => one.Detail == detail).Sum(Size) - before.Where(one => one.Detail == detail).Sum(Size);

    private (double, double) Both(Func<Operation, double> read) => (before.Sum(read), after.Sum(read));
}
