namespace PerfOps.Formats.Importing;

/// <summary>Gathers a log's requests in bounded memory, in whatever order they come.</summary>
internal sealed class RequestLog(ResultDraft result)
{
    public const int MaxSeries = 1000;
    public const string OtherName = "(other)";
    public const string TooManyNames = $"There are over 1,000 names. All later ones are in the series '{OtherName}'.";

    private const int MaxNameLength = 500;
    private const double MaxMilliseconds = 1e12;

    private readonly Dictionary<string, SeriesDraft> byLabel = [];
    private readonly LogTimeline timeline = new();
    private SeriesDraft? overflow;
    private bool lacksTimes;

    public static bool IsDuration(double milliseconds) => milliseconds is >= 0 and < MaxMilliseconds;

    /// <param name="endedAt">In milliseconds since 1970; null when the log does not say.</param>
    public SeriesDraft Add(
        ReadOnlySpan<char> label,
        double milliseconds,
        bool succeeded,
        ReadOnlySpan<char> status,
        double? endedAt
    )
    {
        var series = SeriesOf(label);
        series.Request(milliseconds, succeeded, status, endedAt);
        if (endedAt is { } end && end - milliseconds > 0 && end < 1e14)
        {
            timeline.Add(end, milliseconds, succeeded);
        }
        else
        {
            lacksTimes = true;
        }

        return series;
    }

    /// <summary>The series of a label, for what is no request of its own and so stays out of the timeline.</summary>
    public SeriesDraft SeriesOf(ReadOnlySpan<char> label)
    {
        label = label[..Math.Min(label.Length, MaxNameLength)];
        return byLabel.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(label, out var found) ? found : Open(label);
    }

    /// <summary>
    /// Adds the time of several requests that the log also holds one by one, so that no total includes it. Once the
    /// names are used up it is left out, since the pooled series is a part of the total.
    /// </summary>
    public SeriesDraft? AddSubset(
        ReadOnlySpan<char> label,
        double milliseconds,
        bool succeeded,
        ReadOnlySpan<char> status
    )
    {
        var series = SeriesOf(label);
        if (series == overflow)
        {
            return null;
        }

        series.IsSubset = true;
        series.Request(milliseconds, succeeded, status);
        return series;
    }

    public void Finish()
    {
        if (lacksTimes)
        {
            result.Warn(
                "Some rows have no exact time stamp, so there is no throughput and no timeline. "
                    + "A spreadsheet rounds such numbers when it saves them."
            );
        }
        else
        {
            timeline.WriteTo(result.Run());
        }
    }

    private SeriesDraft Open(ReadOnlySpan<char> label)
    {
        if (byLabel.Count < MaxSeries)
        {
            var series = Named(label.ToString());
            byLabel[label.ToString()] = series;
            return series;
        }

        if (overflow is null)
        {
            result.Warn(TooManyNames);
            overflow = Named(OtherName);
        }

        return overflow;
    }

    private SeriesDraft Named(string name)
    {
        var series = result.Series(name);
        series.Kind = SeriesKind.Request;
        return series;
    }
}
