using System.Text;
using PerfOps.Formats.Importing;
using PerfOps.Results;

namespace PerfOps.Formats.Results.K6;

/// <summary>
/// Makes a series of the requests of each name, and a metric of the run of each of k6's other metrics.
/// </summary>
internal sealed class K6LogReader(ResultDraft result)
{
    private const int MaxMetrics = 200;
    private const int MaxTagLength = 500;

    private readonly RequestLog requests = new(result);
    private readonly Dictionary<string, OtherMetric> others = [];
    private readonly char[] label = new char[2 * MaxTagLength];
    private readonly char[] word = new char[MaxTagLength];
    private byte[] bytes = [];
    private bool hasRequests;

    public void Read(LineReader lines)
    {
        while (lines.Next(out var text))
        {
            if (text.IsWhiteSpace())
            {
                continue;
            }

            bytes = bytes.Length < 3 * text.Length ? new byte[6 * text.Length] : bytes;
            var line = default(K6LogLine);
            if (line.Read(bytes.AsSpan(0, Encoding.UTF8.GetBytes(text, bytes))) && Take(line))
            {
                continue;
            }

            if (lines.IsUnfinished)
            {
                result.NoteCut(lines.At);
            }
            else
            {
                result.Skip(lines.At, "it is no metric or point of k6's.");
            }
        }

        Finish();
    }

    private bool Take(in K6LogLine line)
    {
        var isHttp = line.Metric.SequenceEqual("http_req_duration"u8);
        if (isHttp || line.Metric.SequenceEqual("grpc_req_duration"u8))
        {
            return !line.IsPoint || TakeRequest(line, isHttp);
        }

        System.Text.Unicode.Utf8.ToUtf16(line.Metric, word, out _, out var length);
        if (!others.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(word.AsSpan(0, length), out var metric))
        {
            if (others.Count == MaxMetrics)
            {
                return false;
            }

            var name = new string(word, 0, length);
            metric = new OtherMetric(K6Metrics.UnitOf(name, line.Kind, line.Contains), line.Kind == "counter");
            others[name] = metric;
        }

        if (line.IsPoint)
        {
            metric.Values.Add(Math.Clamp(line.Value!.Value, -1e30, 1e30) * metric.Unit.Scale);
        }

        return true;
    }

    private bool TakeRequest(in K6LogLine line, bool isHttp)
    {
        if (!RequestLog.IsDuration(line.Value!.Value))
        {
            return false;
        }

        // Unless the script names a request, its name is its URL, whose query would make a series of each.
        var start = line.Tag("method"u8, label.AsSpan(0, MaxTagLength - 1));
        label[start] = ' ';
        start++;
        var length = line.Tag("name"u8, label.AsSpan(start));
        if (length <= 0)
        {
            length = line.Tag("url"u8, label.AsSpan(start));
        }

        var name = label.AsSpan(start, length);
        var path = PathOf(name);
        path.CopyTo(name);

        var expected = line.Tag("expected_response"u8, word) is > 0 ? word[0] == 't' : (bool?)null;
        var status = word.AsSpan(0, line.Tag("status"u8, word));
        var succeeded = expected ?? (isHttp ? status is ['2' or '3', _, _] or [] : status is "0" or []);
        requests.Add(
            label.AsSpan(0, start + path.Length),
            line.Value.Value,
            succeeded,
            status,
            (line.Time - DateTimeOffset.UnixEpoch)?.TotalMilliseconds
        );
        hasRequests = true;
        return true;
    }

    private void Finish()
    {
        requests.Finish();
        var built = others
            .Where(pair => pair.Value.Values.Count > 0)
            .ToDictionary(pair => pair.Key, pair => (pair.Value, Values: pair.Value.Values.Build()!));
        K6Metrics.WarnOfDropped(result, built.GetValueOrDefault(K6Metrics.Dropped).Values?.Sum);
        if (!hasRequests && built.Remove("iteration_duration", out var iterations))
        {
            var series = result.Series("iterations");
            series.IsBenchmark = false;
            iterations
                .Values.Buckets.Where(bucket => bucket.Value >= 0)
                .ToList()
                .ForEach(bucket =>
                    series.Sample(Math.Min(bucket.Value, 1e12), SampleUnit.Milliseconds, default, bucket.Count)
                );
        }

        foreach (
            var (name, (metric, values)) in built
                .Where(pair => pair.Key is not ("http_reqs" or "http_req_failed"))
                .DistinctBy(pair => SeriesDraft.OwnName(pair.Key))
        )
        {
            // A counter's figure is its sum, as in k6's own summary.
            result
                .Run()
                .Metrics.Add(
                    new Resource(
                        SeriesDraft.OwnName(name),
                        metric.Unit.Name,
                        metric.IsCounter ? SparseHistogramBuilder.Of([values.Sum])! : values,
                        [],
                        metric.Unit.Direction
                    )
                );
        }
    }

    private sealed record OtherMetric(SampleUnit Unit, bool IsCounter)
    {
        public SparseHistogramBuilder Values { get; } = new();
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
