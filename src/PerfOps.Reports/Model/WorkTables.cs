using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Reports.Model.Tables;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Reports.Model;

/// <summary>What the service did for a request, and why a series is slower.</summary>
internal static class WorkTables
{
    // Less than this share of a request's time is not worth a row, unless it is a query or a call.
    private const double MinShare = 0.03;
    private const int MaxMethodsOfSeries = 5;

    /// <summary>The largest causes, and then how much they explain.</summary>
    public static List<string> Why(PerfResult result, int most)
    {
        var namesSeries = result.Series.Count > 1;
        List<string> lines =
        [
            .. result.Causes.Take(most).Select(cause => namesSeries ? cause.ToString() : cause.Summary),
        ];
        if (result.Causes.Count > most)
        {
            lines.Add($"And {Plural(result.Causes.Count - most, "smaller cause")}, in .Causes.");
        }

        var shares = result
            .Causes.Where(cause => cause.ExplainedPercent > 0)
            .GroupBy(cause => cause.Series, cause => cause.ExplainedPercent)
            .Take(most)
            .Select(series =>
                $"{Percent(Math.Round(series.Sum() ?? 0))} of the slowdown{(namesSeries ? $" of {series.Key}" : "")}"
            )
            .ToList();
        return shares.Count == 0 ? lines : [.. lines, $"This explains {string.Join(", ", shares)}."];
    }

    /// <summary>The series with findings come first, and then those with a cause.</summary>
    public static List<SeriesWork> WorstFirst(PerfResult result)
    {
        var causes = result.Causes.ToLookup(cause => cause.Series, cause => cause.ExplainedMs);
        return
        [
            .. result
                .FindingsFirst(result.LatestWork ?? [], work => work.Series)
                .ThenByDescending(work => (causes.Contains(work.Series), causes[work.Series].Sum(), work.TracedMs)),
        ];
    }

    public static Table Work(PerfResult result) =>
        new Table(
            "Where a request's time goes",
            [
                new("Series"),
                new("Kind", ColumnKind.Verdict),
                .. Numbers("Calls", "Time"),
                new("Operation"),
                new("Traced", ColumnKind.Note),
            ],
            [
                .. from work in WorstFirst(result)
                let all = work.Operations.Where(one => one.Calls is not null).ToList()
                let least = MinShare * all.Sum(one => one.Ms)
                from one in all
                where one.Kind != WorkKind.Span || one.Ms >= least
                select new TableRow([
                    work.Series,
                    one.Kind.ToString(),
                    Number(one.Calls),
                    Milliseconds(one.Ms),
                    one.Name,
                    work.Traced < work.Requests
                        ? $"{Count(work.Traced)} of {Plural(work.Requests.Value, "request")}"
                        : "",
                ]),
            ]
        ).WithoutBlank("Traced");

    public static Table Methods(PerfResult result) =>
        new Table(
            "The busiest methods",
            [new("Series"), .. Numbers("Time"), new("Method"), new("In"), new("Line", ColumnKind.Note)],
            [
                .. from work in WorstFirst(result)
                let all = work.Operations.Where(one => one.Calls is null).ToList()
                let least = MinShare * (work.TracedMs ?? all.Sum(one => one.Ms))
                from one in all.Where(one => one.Ms >= least && one.Ms > 0 && one.Name != Operation.Other)
                    .Take(MaxMethodsOfSeries)
                select new TableRow([work.Series, Milliseconds(one.Ms), one.Name, Within(one), one.Location ?? ""]),
            ]
        ).WithoutBlank("In", "Line");

    private static string Within(Operation method) =>
        method.Kind switch
        {
            WorkKind.Lock => "a wait for a lock",
            WorkKind.Allocation => $"collecting its {WithUnit(method.Bytes, Units.Bytes)}",
            _ => method.Detail ?? "",
        };
}
