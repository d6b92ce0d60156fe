using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Results.ComparisonReason;

namespace PerfOps.Comparison.Baselines;

/// <summary>Finds each series of a result in its baseline, also under another name.</summary>
internal sealed class SeriesMatch
{
    /// <param name="tolerance">Says whether connect times are compared, which by default they are not.</param>
    public SeriesMatch(PerfResult current, PerfResult baseline, Tolerance? tolerance = null)
    {
        Renames = FindRenames(current, baseline);
        Baseline = Renames.Count == 0 ? baseline : Renamed(baseline, Renames);

        tolerance ??= new();
        var hasLog = current.TotalSummary.Kind == SeriesKind.Route || baseline.TotalSummary.Kind == SeriesKind.Route;
        bool Counts(SeriesSummary series) =>
            tolerance.Covers(series)
            && !(hasLog && IsIncidental(series.Name, current) && IsIncidental(series.Name, Baseline));

        var remaining = Baseline.Summaries.Where(Counts).ToDictionary(series => series.Name);
        foreach (var series in current.Summaries.Where(Counts))
        {
            if (!remaining.Remove(series.Name, out var before))
            {
                Unmatched.Add(new(series.Name, ComparisonVerdict.New, new NewSeries()));
            }
            else if (Obstacle(current, baseline, series, before) is { } obstacle)
            {
                Unmatched.Add(new(series.Name, ComparisonVerdict.NotComparable, obstacle));
                if (obstacle is StepEdited)
                {
                    Edited[series.Name] = before;
                }
            }
            else
            {
                Comparable[series.Name] = before;
            }
        }

        foreach (var name in remaining.Keys)
        {
            Unmatched.Add(new(name, ComparisonVerdict.Missing, new MissingSeries()));
        }
    }

    /// <summary>The baseline, with its series under the names that they have now.</summary>
    public PerfResult Baseline { get; }

    /// <summary>The present name of each series that was renamed, by its name in the baseline.</summary>
    public IReadOnlyDictionary<string, string> Renames { get; }

    /// <summary>The baseline's series that did the same work under the same load, by name.</summary>
    public Dictionary<string, SeriesSummary> Comparable { get; } = [];

    /// <summary>
    /// The baseline's series whose step has been edited since, by name. Only a gross change counts in them.
    /// </summary>
    public Dictionary<string, SeriesSummary> Edited { get; } = [];

    /// <summary>One row for each series that cannot be compared, with the reason.</summary>
    public List<ComparisonRow> Unmatched { get; } = [];

    private static Reason? Obstacle(PerfResult current, PerfResult baseline, SeriesSummary series, SeriesSummary before)
    {
        var load = current.Data.Runs[0].Workload;
        var baselineLoad = baseline.Data.Runs[0].Workload;
        if (current.HasBackedOff || baseline.HasBackedOff)
        {
            return new LoadWasLowered(IsOfBaseline: !current.HasBackedOff);
        }

        if (Differ(load?.LoadFingerprint, baselineLoad?.LoadFingerprint))
        {
            return new OtherLoad(baselineLoad?.Description, load?.Description);
        }

        if (Differ(SampleSizes.Of(series), SampleSizes.Of(before)))
        {
            return new OtherSampleSize(SampleSizes.Of(before), SampleSizes.Of(series));
        }

        return Differ(series.Fingerprint, before.Fingerprint) ? new StepEdited() : null;
    }

    // Which incidental routes an access log holds, and how long their few requests took, is chance.
    private static bool IsIncidental(string name, PerfResult result) =>
        result.Summaries.FirstOrDefault(series => series.Name == name) is not { } found
        || IncidentalRoutes.Includes(found, result.TotalSummary);

    private static bool Differ(string? left, string? right) => left is not null && right is not null && left != right;

    // A series was renamed if it still makes the same request, or else if it stands in the place of one that has gone.
    private static Dictionary<string, string> FindRenames(PerfResult current, PerfResult baseline)
    {
        var added = Unshared(current, baseline);
        var gone = Unshared(baseline, current);
        var renames = new Dictionary<string, string>();
        void PairBy(Func<(int Place, SeriesSummary Series), object> key)
        {
            foreach (var old in gone.Where(old => !renames.ContainsKey(old.Series.Name)))
            {
                var index = added.FindIndex(series => key(series).Equals(key(old)));
                if (index >= 0)
                {
                    renames[old.Series.Name] = added[index].Series.Name;
                    added.RemoveAt(index);
                }
            }
        }

        PairBy(one => one.Series.Fingerprint!);
        PairBy(one => one.Place);
        PairBySampleSize(current, baseline, renames);
        PairWithoutQuery(current, baseline, renames);
        return renames;
    }

    // A series has its size in its name only where its file holds several sizes, which one side may and the other not.
    private static void PairBySampleSize(PerfResult current, PerfResult baseline, Dictionary<string, string> renames)
    {
        var oldNames = baseline.Summaries.Select(series => series.Name).ToHashSet();
        var added = current.Summaries.Where(series => !oldNames.Contains(series.Name)).ToLookup(SampleSizes.FullName);
        foreach (var old in baseline.Summaries.Where(series => SampleSizes.Of(series) is not null))
        {
            if (added[SampleSizes.FullName(old)].FirstOrDefault() is { } same)
            {
                renames.TryAdd(old.Name, same.Name);
            }
        }
    }

    // A stored baseline from Locust may have its queries in its names.
    private static void PairWithoutQuery(PerfResult current, PerfResult baseline, Dictionary<string, string> renames)
    {
        var added = current.Summaries.Select(one => one.Name).Except(baseline.Summaries.Select(one => one.Name));
        var unpaired = added.Except(renames.Values).ToHashSet();
        foreach (var old in baseline.Summaries.Where(old => unpaired.Remove(QueryNames.WithoutQuery(old.Name))))
        {
            renames.TryAdd(old.Name, QueryNames.WithoutQuery(old.Name));
        }
    }

    // An imported series has no fingerprint, so nothing says what it did but its name.
    private static List<(int Place, SeriesSummary Series)> Unshared(PerfResult result, PerfResult other)
    {
        var names = other.Summaries.Select(series => series.Name).ToHashSet();
        return
        [
            .. result
                .Summaries.Index()
                .Where(one => one.Item.Fingerprint is not null && !names.Contains(one.Item.Name)),
        ];
    }

    private static PerfResult Renamed(PerfResult baseline, IReadOnlyDictionary<string, string> renames)
    {
        SeriesData Rename(SeriesData series) =>
            series with
            {
                Name = renames.GetValueOrDefault(series.Name, series.Name),
            };

        var runs = baseline.Data.Runs.Select(run =>
            run with
            {
                Series = [.. run.Series.Select(Rename)],
                Work = run
                    .Work?.Select(work => work with { Series = renames.GetValueOrDefault(work.Series, work.Series) })
                    .ToList(),
            }
        );
        return new PerfResult(baseline.Data with { Runs = [.. runs] });
    }
}
