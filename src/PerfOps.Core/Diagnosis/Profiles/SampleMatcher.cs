using PerfOps.Diagnosis.Costs;
using PerfOps.Engine.Users;
using PerfOps.Results;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Gives each sample to the request that was under way when it was taken, or shares it among several.
/// </summary>
internal static class SampleMatcher
{
    /// <returns>By series.</returns>
    public static Dictionary<string, ProfileTally> Tally(
        IReadOnlyList<StackSample> samples,
        IReadOnlyList<JournalEntry> requests
    )
    {
        var tallies = new Dictionary<string, ProfileTally>();
        var bySeries = requests.Zip(Match(samples, requests)).GroupBy(one => one.First.Series).ToList();
        var untimed = ShareUntimed(
            samples,
            bySeries.ToDictionary(series => series.Key, series => series.Select(one => one.Second).ToList())
        );
        foreach (var series in bySeries)
        {
            var limit = CostTally.OutlierLimit(series.Select(one => one.First.Ms));
            var all = series.SelectMany(one => one.Second).ToList();

            // A collection stops whichever request is under way, so its pause is spread over what was allocated.
            var pause = all.Where(one => one.Sample.Kind == SampleKind.Paused).Sum(one => one.Sample.Ms * one.Share);
            var own = untimed[series.Key];
            var bytes =
                all.Sum(one => one.Sample.Bytes * one.Share)
                + (series.Count() * own.Sum(one => one.Sample.Bytes * one.Share));
            (StackSample, double) WithPause((StackSample Sample, double Share) one) =>
                one.Sample.Bytes > 0 ? (one.Sample with { Ms = pause * one.Sample.Bytes / bytes }, one.Share) : one;

            tallies[series.Key] = new ProfileTally();
            foreach (var (request, taken) in series)
            {
                var costs = taken.Where(one => one.Sample.Kind != SampleKind.Paused).Concat(own).Select(WithPause);
                tallies[series.Key].AddRequest([.. costs], isOutlier: request.Ms > limit);
            }
        }

        return tallies;
    }

    /// <returns>The samples of each request, in the order of the requests.</returns>
    private static List<(StackSample Sample, double Share)>[] Match(
        IReadOnlyList<StackSample> samples,
        IReadOnlyList<JournalEntry> requests
    )
    {
        var taken = requests.Select(_ => new List<(StackSample, double)>()).ToArray();
        var coming = new Queue<int>(Enumerable.Range(0, requests.Count).OrderBy(index => requests[index].Start));
        var underWay = new List<int>();
        foreach (var sample in samples.Where(sample => sample.At is not null).OrderBy(sample => sample.At))
        {
            while (coming.TryPeek(out var next) && requests[next].Start <= sample.At)
            {
                underWay.Add(coming.Dequeue());
            }

            underWay.RemoveAll(index => requests[index].End < sample.At);
            underWay.ForEach(index => taken[index].Add((sample, 1.0 / underWay.Count)));
        }

        return taken;
    }

    /// <summary>
    /// V8 does not say when it saw an allocation. That goes to the series by their time in the same method, and where
    /// none has any, to all requests alike.
    /// </summary>
    /// <returns>By series, what falls to each of its requests.</returns>
    private static Dictionary<string, List<(StackSample Sample, double Share)>> ShareUntimed(
        IReadOnlyList<StackSample> samples,
        Dictionary<string, List<List<(StackSample Sample, double Share)>>> series
    )
    {
        const int MaxSites = 40;
        var sites = samples
            .Where(sample => sample.At is null)
            .GroupBy(ProfileTally.KeyOf)
            .Select(same =>
                (same.Key.Name, Sample: same.MaxBy(one => one.Bytes)! with { Bytes = same.Sum(one => one.Bytes) })
            )
            .OrderByDescending(site => site.Sample.Bytes)
            .ToList();
        if (sites.Count > MaxSites)
        {
            var rest = new StackSample(SampleKind.Allocating, [], Ms: 0)
            {
                Bytes = sites.Skip(MaxSites).Sum(site => site.Sample.Bytes),
            };
            sites = [.. sites.Take(MaxSites), (Operation.Other, rest)];
        }

        var times = series.ToDictionary(
            one => one.Key,
            one =>
                one.Value.SelectMany(request => request)
                    .Where(_ => sites.Count > 0)
                    .ToLookup(taken => ProfileTally.KeyOf(taken.Sample).Name, taken => taken.Sample.Ms)
        );
        var requests = series.Sum(one => one.Value.Count);
        var inAll = sites.Select(site => times.Values.Sum(own => own[site.Name].Sum())).ToList();
        double ShareOf(string name, int site) =>
            inAll[site] > 0 ? times[name][sites[site].Name].Sum() / inAll[site] / series[name].Count : 1.0 / requests;

        return series.Keys.ToDictionary(
            name => name,
            name =>
                sites
                    .Select((site, index) => (site.Sample, Share: ShareOf(name, index)))
                    .Where(one => one.Share > 0)
                    .ToList()
        );
    }
}
