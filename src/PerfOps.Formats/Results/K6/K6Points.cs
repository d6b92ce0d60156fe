namespace PerfOps.Formats.Results.K6;

/// <summary>
/// Gathers the points of k6's JSON or CSV output: a series of the requests of each name, and a metric of the run of
/// each of k6's other metrics. All are also divided by their tags. Times are in milliseconds since 1970.
/// </summary>
/// <param name="tags">Holds the tags of the point that is being added.</param>
internal sealed class K6Points(ResultDraft result, K6Tags tags)
{
    public const int MaxTagLength = 500;

    private const int MaxMetrics = 200;
    private const string HttpDuration = "http_req_duration";

    private readonly RequestLog requests = new(result);
    private readonly K6TagGroups groups = new(tags);
    private readonly Dictionary<string, K6LoggedMetric> metrics = [];
    private readonly char[] label = new char[(2 * MaxTagLength) + 1];
    private double firstTime = double.MaxValue;
    private double lastTime = double.MinValue;
    private bool hasRequests;

    public static bool IsRequest(ReadOnlySpan<char> metric) => metric is HttpDuration or "grpc_req_duration";

    /// <returns>Null when there are too many metrics.</returns>
    public K6LoggedMetric? Declare(ReadOnlySpan<char> name, string? kind = null, string? contains = null)
    {
        if (Find(name) is { } known)
        {
            return known;
        }

        if (metrics.Count == MaxMetrics || name.Length > MaxTagLength)
        {
            return null;
        }

        var text = name.ToString();
        var usual = K6Metrics.TypeOf(text);
        var metric = new K6LoggedMetric(text, kind ?? usual.Kind, contains ?? usual.Contains);
        metrics[text] = metric;
        return metric;
    }

    /// <returns>False when the point could not be taken.</returns>
    public bool Add(ReadOnlySpan<char> name, double value, double? time)
    {
        var metric = Declare(name);
        if (metric is not null)
        {
            metric.Add(value);
            groups.Add(metric, value);
        }

        if (time is { } known)
        {
            firstTime = Math.Min(firstTime, known);
            lastTime = Math.Max(lastTime, known);
        }

        return metric is not null;
    }

    /// <param name="expected">The tag expected_response, which older versions lack.</param>
    /// <returns>False when the duration is impossible.</returns>
    public bool AddRequest(
        ReadOnlySpan<char> metric,
        double milliseconds,
        double? time,
        ReadOnlySpan<char> method,
        ReadOnlySpan<char> name,
        ReadOnlySpan<char> status,
        bool? expected
    )
    {
        if (!RequestLog.IsDuration(milliseconds))
        {
            return false;
        }

        // Unless the script names a request, its name is its URL, whose query would make a series of each.
        var path = PathOf(name[..Math.Min(name.Length, MaxTagLength)]);
        label.AsSpan().TryWrite($"{method[..Math.Min(method.Length, MaxTagLength)]} {path}", out var length);
        var succeeded = expected ?? (metric is HttpDuration ? status is ['2' or '3', _, _] or [] : status is "0" or []);
        requests.Add(label.AsSpan(0, length), milliseconds, succeeded, status, time);
        hasRequests = true;
        if (Declare(metric) is { } logged)
        {
            groups.Add(logged, milliseconds);
            if (logged.HasThresholds)
            {
                logged.Add(milliseconds);
            }
        }

        return true;
    }

    public void Finish()
    {
        requests.Finish();
        var longest = Math.Max((lastTime - firstTime) / 1000, result.Run().Seconds ?? 0);
        double? seconds = longest > 0 ? longest : null;
        result.Checks.AddRange(metrics.Values.SelectMany(metric => metric.Judge(seconds)));
        result.Run().Tagged = groups.Build(seconds);
        StateTotal();
        if (!hasRequests && metrics.Remove("iteration_duration", out var iterations))
        {
            AddIterations(iterations.Values);
        }

        var others = metrics
            .Where(pair => !IsRequest(pair.Key) && pair.Key is not ("http_reqs" or "http_req_failed"))
            .SelectMany(pair => Resources(SeriesDraft.OwnName(pair.Key), pair.Value, seconds));
        result.Run().Metrics.AddRange(others.DistinctBy(resource => resource.Name));
    }

    // A counter's figures are its sum and its rate, as in k6's own summary.
    private static IEnumerable<Resource> Resources(string name, K6LoggedMetric metric, double? seconds)
    {
        if (metric.Values is not { } values)
        {
            yield break;
        }

        var figures = metric.IsCounter ? SparseHistogramBuilder.Of([values.Sum])! : values;
        yield return new Resource(name, metric.Unit.Name, figures, [], metric.Unit.Direction);
        if (metric.IsCounter && values.Sum / seconds is { } rate)
        {
            yield return new Resource($"{name}_rate", SampleUnit.Plain.Name, SparseHistogramBuilder.Of([rate])!, []);
        }
    }

    private K6LoggedMetric? Find(ReadOnlySpan<char> name) =>
        metrics.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var metric) ? metric : null;

    // k6 counts these for the run, and not for a request.
    private void StateTotal()
    {
        double? Sum(string name) => Find(name)?.Values is { } values ? Math.Clamp(values.Sum, 0, 1e18) : null;

        var total = new SummaryStatistics
        {
            ["dropped"] = Sum(K6Metrics.Dropped) ?? 0,
            ["bytes_sent"] = Sum("data_sent"),
            ["bytes_received"] = Sum("data_received"),
        };
        result.Run().StatedTotal = total.Values;
        K6Metrics.WarnOfDropped(result, total["dropped"]);
        K6Metrics.WarnOfChecks(result, Find("checks")?.Values is { } checks ? checks.Count - (checks.Sum / 100) : null);
    }

    private void AddIterations(Distribution? durations)
    {
        foreach (var bucket in durations?.Buckets.Where(bucket => bucket.Value >= 0) ?? [])
        {
            var series = result.Series("iterations");
            series.Kind = SeriesKind.Request;
            series.Sample(Math.Min(bucket.Value, 1e12), SampleUnit.Milliseconds, default, bucket.Count);
        }
    }

    /// <summary>The path of a URL, without its query. A name that is no URL stays whole.</summary>
    private static ReadOnlySpan<char> PathOf(ReadOnlySpan<char> name)
    {
        var schemeEnd = name.IndexOf("://");
        if (schemeEnd < 0)
        {
            return name;
        }

        var afterScheme = name[(schemeEnd + 3)..];
        var hostEnd = afterScheme.IndexOfAny('/', '?');
        if (hostEnd < 0)
        {
            return [];
        }

        var path = afterScheme[hostEnd..];
        var queryStart = path.IndexOf('?');
        return queryStart < 0 ? path : path[..queryStart];
    }
}
