using PerfOps.Engine.Recording;
using PerfOps.Engine.RequestLogs;

namespace PerfOps.Formats.Results.PerfOpsLog;

/// <summary>Counts a request log's rows with the recorder of a live run, so that they give the same figures.</summary>
internal sealed class LoggedRuns(ResultDraft result)
{
    private readonly Dictionary<int, LoggedRun> runs = [];

    public void Add(RequestRow row)
    {
        if (!runs.TryGetValue(row.Run, out var run))
        {
            run = runs[row.Run] = new LoggedRun(row.Run.ToString(CultureInfo.InvariantCulture));
        }

        var draft = result.Series(row.Series, run.Key);
        if (!run.Series.TryGetValue(draft, out var series))
        {
            series = run.Series[draft] = new LoggedSeries(draft, row.Time);
        }

        series.Seconds = row.RunSeconds is { } seconds ? Math.Max(seconds, series.Seconds ?? 0) : series.Seconds;
        Count(row, run, series);
    }

    public void Finish()
    {
        foreach (var run in runs.Values)
        {
            var draft = result.Run(run.Key);
            run.Timeline.WriteTo(draft);
            var all = run.Series.Values.ToList();
            var isWhole = all.TrueForAll(series => series.Seconds is not null);
            draft.Seconds = isWhole ? all.Max(series => series.Seconds) : draft.Seconds;
            if (!isWhole)
            {
                result.Warn(
                    "The log is not whole: its run was stopped, or rows were left out. Throughput is taken from its time stamps."
                );
            }

            foreach (var series in all)
            {
                var delay = (EpochMilliseconds(series.Origin) - draft.TimelineOrigin) / 1000 ?? 0;
                series.Draft.Complete = series.Recorder.Build().Delayed(delay) with
                {
                    Seconds = isWhole && series.Seconds != draft.Seconds ? series.Seconds : null,
                };
            }
        }
    }

    private static double EpochMilliseconds(DateTime time) => (time - DateTime.UnixEpoch).TotalMilliseconds;

    private static void Count(RequestRow row, LoggedRun run, LoggedSeries series)
    {
        switch (row.Outcome)
        {
            case RequestOutcome.Interrupted:
                series.Recorder.Interrupted++;
                break;
            case RequestOutcome.Dropped:
                series.Recorder.Dropped++;
                run.Timeline.Add(EpochMilliseconds(row.Time), milliseconds: null, succeeded: false);
                break;
            default:
                var sample = row.ToSample(series.Origin);
                series.Recorder.Add(sample);
                run.Timeline.Add(
                    EpochMilliseconds(series.Origin + sample.Ended),
                    sample.Latency.TotalMilliseconds,
                    row.Outcome == RequestOutcome.Ok
                );
                break;
        }
    }

    private sealed record LoggedRun(string Key)
    {
        public Dictionary<SeriesDraft, LoggedSeries> Series { get; } = [];

        public LogTimeline Timeline { get; } = new();
    }

    /// <param name="origin">The moment at which its recorder's clock stands at zero.</param>
    private sealed class LoggedSeries(SeriesDraft draft, DateTime origin)
    {
        public SeriesDraft Draft => draft;

        public DateTime Origin => origin;

        public SeriesRecorder Recorder { get; } =
            new(draft.Name, fingerprint: null) { Samples = new SampleKeeper(origin, new Secrets([])) };

        public double? Seconds { get; set; }
    }
}
