namespace PerfOps.Formats.Results.Locust;

/// <summary>Locust's history: running totals, written about once a second. The last of them are the result.</summary>
internal static class LocustHistoryFormat
{
    private const int MaxSlices = 300;
    private const string Count = "Total Request Count";
    private const string Failed = "Total Failure Count";
    private const string Max = "Total Max Response Time";

    private static readonly string[] Names = ["Timestamp", "User Count", Count, Failed];

    public static bool Recognises(ResultSource source) => source.IsTable(3, Names);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var rows = SummaryRow.ReadAll(source, Names);
        var totals = rows.FindAll(LocustRows.IsTotal).ConvertAll(Reading.Of);
        if (totals.Count == 0)
        {
            throw new Location(source.FileName).Error("the history has no Aggregated row.");
        }

        totals = SinceLastReset(totals, result);
        var seconds = totals[^1].Time - totals[0].Time;

        // Locust writes the rows of the names before the Aggregated row of the same moment.
        var previousLine = totals.Count > 1 ? totals[^2].Row.At.Line : 0;
        var named = rows.Where(row =>
                row.At.Line > previousLine && row.At.Line < totals[^1].Row.At.Line && !LocustRows.IsTotal(row)
            )
            .DistinctBy(LocustRows.Name)
            .ToList();
        var hasPercentiles = named.Count == 0 && HasRunningPercentiles(totals);
        var total = Figures(totals[^1].Row, seconds, hasPercentiles);
        foreach (var row in named.DefaultIfEmpty(totals[^1].Row))
        {
            Figures(row, seconds, hasPercentiles).WriteTo(result.SeparateSeries(LocustRows.SeriesName(row)));
        }

        var run = result.Run();
        run.StatedTotal = total.Values;
        run.StartedAt = DateTimeOffset.UnixEpoch.AddSeconds(totals[0].Time);
        run.Seconds = seconds > 0 ? seconds : null;
        run.Timeline = Timeline(totals);
        if (!hasPercentiles)
        {
            result.Warn(
                "The percentiles of this history cover only the latest seconds, so only its median is used. "
                    + "The file whose name ends in _stats.csv has those of the whole run."
            );
        }

        if (totals[^1].Users > 0 || total["count"] == 0)
        {
            result.Warn(
                "The history ends before its run did, since Locust may leave the last ten seconds unwritten. "
                    + "The file whose name ends in _stats.csv is more complete."
            );
        }

        if (total["failed"] > 0)
        {
            result.Warn(SummaryStatistics.IncludesFailures);
        }
    }

    private static List<Reading> SinceLastReset(List<Reading> totals, ResultDraft result)
    {
        var start = Enumerable
            .Range(1, totals.Count - 1)
            .LastOrDefault(place => totals[place].Count < totals[place - 1].Count);
        if (start > 0)
        {
            result.Warn($"{totals[start].Row.At}: Locust's statistics were reset, and only what follows was read.");
        }

        // Under the web interface, rows go on while no test runs.
        var since = totals[start..];
        var first = Math.Max(0, since.FindIndex(reading => reading.Count > 0 || reading.Users > 0) - 1);
        var last = since.FindLastIndex(reading => reading.Count < since[^1].Count || reading.Users > 0) + 1;
        return since[first..(Math.Clamp(last, first, since.Count - 1) + 1)];
    }

    // Some versions and settings write the percentiles of the latest seconds, whose highest falls below the maximum.
    private static bool HasRunningPercentiles(List<Reading> totals) =>
        totals.TrueForAll(reading =>
            reading.Count == 0 || reading.Row.Amount("100%") >= (0.94 * reading.Row.Amount(Max)) - 1
        );

    private static SummaryStatistics Figures(SummaryRow row, double seconds, bool hasPercentiles)
    {
        var figures = SummaryStatistics.Counted(
            row.Amount(Count),
            row.Amount(Failed),
            seconds > 0 ? row.Amount(Count) / seconds : null
        );
        figures["size_mean"] = figures["count"] > 0 ? row.Amount("Total Average Content Size") : null;
        figures.SetLatency([
            ("min", row.Amount("Total Min Response Time")),
            ("mean", row.Amount("Total Average Response Time")),
            ("max", row.Amount(Max)),
            .. hasPercentiles ? LocustRows.Percentiles(row) : [],
            ("p50", row.Amount("Total Median Response Time")),
        ]);
        return figures;
    }

    private static List<TimeSlice> Timeline(List<Reading> totals)
    {
        var slices = new List<TimeSlice>();
        var width = (totals[^1].Time - totals[0].Time) / (MaxSlices - 1);
        var before = totals[0] with { Count = 0, Failed = 0 };
        foreach (var now in totals.Skip(1))
        {
            var seconds = now.Time - before.Time;
            if (seconds > 0 && (seconds >= width || ReferenceEquals(now, totals[^1])))
            {
                var ended = now.Count - before.Count;
                var failed = Math.Clamp(now.Failed - before.Failed, 0, ended);
                slices.Add(
                    new TimeSlice(
                        before.Time - totals[0].Time,
                        seconds,
                        ended,
                        ended - failed,
                        failed,
                        0,
                        Users: now.Users
                    )
                );
                before = now;
            }
        }

        return slices;
    }

    /// <summary>An Aggregated row.</summary>
    /// <param name="Time">In seconds since 1970.</param>
    private sealed record Reading(SummaryRow Row, double Time, long Count, long Failed, double? Users)
    {
        public static Reading Of(SummaryRow row) =>
            new(
                row,
                row.Amount("Timestamp") is < 1e11 and var time
                    ? Math.Floor(time)
                    : throw row.At.Error("the Timestamp is no time."),
                (long)(row.Amount(LocustHistoryFormat.Count) ?? throw row.At.Error("there is no count of requests.")),
                (long)(row.Amount(LocustHistoryFormat.Failed) ?? 0),
                row.Amount("User Count")
            );
    }
}
