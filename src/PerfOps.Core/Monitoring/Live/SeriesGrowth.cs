using PerfOps.Results;

namespace PerfOps.Monitoring.Live;

/// <summary>What a series has gained between two looks at a run.</summary>
internal static class SeriesGrowth
{
    public static List<SeriesData> Between(IReadOnlyList<SeriesData>? before, IReadOnlyList<SeriesData>? now)
    {
        var earlier = (before ?? []).ToLookup(series => series.Name);
        return [.. (now ?? []).Select(series => Between(earlier[series.Name].FirstOrDefault(), series))];
    }

    private static SeriesData Between(SeriesData? before, SeriesData now)
    {
        var distributions = new Dictionary<string, Distribution>();
        foreach (var (name, all) in now.Distributions ?? new Dictionary<string, Distribution>())
        {
            if (Between(before?.Distributions?.GetValueOrDefault(name), all) is { } added)
            {
                distributions[name] = added;
            }
        }

        var custom = new Dictionary<string, CustomMetric>();
        foreach (var (name, all) in now.Custom ?? new Dictionary<string, CustomMetric>())
        {
            if (Between(before?.Custom?.GetValueOrDefault(name)?.Values, all.Values) is { } added)
            {
                custom[name] = all with { Values = added };
            }
        }

        return now with
        {
            Counts = Between(before?.Counts, now.Counts!),
            Distributions = distributions,
            Custom = custom,
            StatusCodes = now.StatusCodes?.ToDictionary(
                pair => pair.Key,
                pair => pair.Value - (before?.StatusCodes?.GetValueOrDefault(pair.Key) ?? 0)
            ),
            Seconds = null,
            Errors = null,
            Samples = null,
        };
    }

    private static RequestCounts Between(RequestCounts? before, RequestCounts now) =>
        before is null
            ? now
            : new RequestCounts(
                now.Ok - before.Ok,
                now.Failed - before.Failed,
                now.Interrupted - before.Interrupted,
                now.Dropped - before.Dropped,
                now.BytesSent - (before.BytesSent ?? 0),
                now.BytesReceived - (before.BytesReceived ?? 0),
                now.Redirected - (before.Redirected ?? 0)
            );

    private static Distribution? Between(Distribution? before, Distribution now)
    {
        var earlier = (before?.Buckets ?? []).ToLookup(bucket => bucket.Value, bucket => bucket.Count);
        var added = now
            .Buckets.GroupBy(bucket => bucket.Value, bucket => bucket.Count)
            .Select(counts => new Bucket(counts.Key, counts.Sum() - earlier[counts.Key].Sum()))
            .Where(bucket => bucket.Count > 0)
            .ToList();
        return added.Count == 0
            ? null
            : new Distribution(added[0].Value, added[^1].Value, added.Sum(one => one.Value * one.Count), added);
    }
}
