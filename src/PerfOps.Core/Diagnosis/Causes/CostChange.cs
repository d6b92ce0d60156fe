using PerfOps.Results;

namespace PerfOps.Diagnosis.Causes;

/// <summary>One query, call, span or method on both sides. A method has an operation for each call beneath it.</summary>
internal sealed class CostChange(WorkKind kind, string name, IReadOnlyList<Operation> before, IReadOnlyList<Operation> after)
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
    public bool IsSurelySlower => AddedMs > SureErrors * Math.Sqrt(before.Concat(after).Sum(one => one.MsError * one.MsError));

    public string? Location => after.Where(one => one.Location is not null).MaxBy(one => (one.Bytes, one.Ms))?.Location;

    /// <summary>The call beneath it, or the allocated type, that makes up most of its growth; null if none does.</summary>
    public string? Detail
    {
        get
        {
            double Size(Operation one) => one.Bytes ?? one.Ms;
            double Growth(string? detail) => after.Where(one => one.Detail == detail).Sum(Size) - before.Where(one => one.Detail == detail).Sum(Size);
            var whole = after.Sum(Size) - before.Sum(Size);
            return after.Select(one => one.Detail).FirstOrDefault(detail => Growth(detail) >= whole / 2);
        }
    }

    public static List<CostChange> Between(IEnumerable<Operation> before, IEnumerable<Operation> after)
    {
        var older = before.ToLookup(one => (one.Kind, one.Name));
        var newer = after.ToLookup(one => (one.Kind, one.Name));
        return [.. newer.Concat(older).Select(same => same.Key).Distinct().Select(key => new CostChange(key.Kind, key.Name, [.. older[key]], [.. newer[key]]))];
    }

    private (double, double) Both(Func<Operation, double> read) => (before.Sum(read), after.Sum(read));
}
