using PerfOps.Diagnosis.Costs;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Diagnosis.Causes;

/// <summary>Words a cause, with the figures that show it. A statement comes last, since it may be long.</summary>
internal static class CauseText
{
    /// <param name="ms">The time that it explains.</param>
    /// <param name="all">Every change of its series.</param>
    public static Cause Describe(string series, CostChange change, double ms, IReadOnlyList<CostChange> all)
    {
        var added = $"+{Milliseconds(ms)}";
        var times =
            change.Ms.Before > 0
                ? $"{Milliseconds(change.Ms.After)} a request, up from {Milliseconds(change.Ms.Before)}"
                : $"{Milliseconds(change.Ms.After)} a request, and is new";
        var method = change.Location is null ? change.Name : $"{change.Name} ({change.Location})";
        var (figures, unit, summary) = change.Kind switch
        {
            WorkKind.Query or WorkKind.Call when change.IsMoreFrequent => (
                change.Calls,
                Units.Count,
                $"{Counts(change.Kind, all)} ({added}): {Number(change.Calls.After)} × {change.Name}"
            ),
            WorkKind.Query => (change.Ms, Units.Milliseconds, $"A query takes {times}: {change.Name}"),
            WorkKind.Call => (change.Ms, Units.Milliseconds, $"A call takes {times}: {change.Name}"),
            WorkKind.Span => (change.Ms, Units.Milliseconds, $"The span '{change.Name}' takes {times}."),
            WorkKind.Lock => (change.Ms, Units.Milliseconds, $"Waiting for a lock in {method} takes {times}."),
            WorkKind.Allocation => (
                change.Bytes,
                Units.Bytes,
                $"{method} allocates {Size(change.Bytes.After)} a request, "
                    + $"up from {Size(change.Bytes.Before)} ({added}){Mostly("", change.Detail)}."
            ),
            _ => (change.Ms, Units.Milliseconds, $"{method} takes {times}{Mostly("in ", change.Detail)}."),
        };
        return new Cause(
            series,
            change.Kind,
            change.Name,
            CostTally.Rounded(figures.Before),
            CostTally.Rounded(figures.After),
            unit,
            summary,
            CostTally.Rounded(ms)
        )
        {
            Location = change.Location,
        };
    }

    private static string Size(double bytes) =>
        bytes is >= 1024 and < 1024 * 1024 ? $"{Number(bytes / 1024)} KB" : WithUnit(bytes, Units.Bytes);

    private static string Mostly(string preposition, string? detail) =>
        detail is null ? "" : $", mostly {preposition}{detail}";

    private static string Counts(WorkKind kind, IReadOnlyList<CostChange> all)
    {
        var same = all.Where(change => change.Kind == kind).ToList();
        var (before, after) = (same.Sum(change => change.Calls.Before), same.Sum(change => change.Calls.After));
        var (one, many) = kind == WorkKind.Query ? ("query", "queries") : ("outgoing call", "outgoing calls");
        return after - before >= CostChange.MinCalls
            ? $"{Number(after)} {(after == 1 ? one : many)} a request, up from {Number(before)}"
            : $"Another {one} than before";
    }
}
