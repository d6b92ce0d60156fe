using PerfOps.Diagnosis.Costs;
using PerfOps.Diagnosis.Profiles;
using PerfOps.Diagnosis.Traces;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Sessions;

/// <summary>What has been learnt about one run's target, and how it goes into the run.</summary>
internal sealed class WorkEvidence(DiagnosisSettings settings)
{
    public const string Advice =
        "PerfOps can look into a .NET process on this machine, a Node Service, and any service that sends "
        + "OpenTelemetry's spans or a Server-Timing header. See docs/explaining.md.";

    private const int RepeatsWorthNaming = 5;
    private const int MaxQuotedLength = 200;

    /// <summary>By series, as are the profiles.</summary>
    public Dictionary<string, TraceTally> Traces { get; set; } = [];

    public Dictionary<string, ProfileTally> Profiles { get; set; } = [];

    /// <summary>The waits for locks under the plan's own load, which one request at a time cannot show.</summary>
    public Dictionary<string, ProfileTally> Contention { get; set; } = [];

    /// <summary>That of a file, which is of all series together.</summary>
    public ProfileTally? WholeProfile { get; set; }

    public List<string> Warnings { get; } = [];

    public Run AddTo(Run run)
    {
        List<SeriesWork> work = [.. run.Series.Select(WorkOf).Where(one => one.Operations.Count > 0)];
        if (WholeProfile is { } whole)
        {
            work.Add(new SeriesWork(SeriesSummary.TotalName, whole.Operations()) { Stacks = whole.Stacks() });
        }

        // A script or a watch that reports a metric of the same name keeps it.
        var taken = CustomMetrics.Names(SeriesSummary.Total([run])).ToHashSet();
        SeriesData WithMetrics(SeriesData series) =>
            MetricsOf(series.Name).Where(pair => !taken.Contains(pair.Key)).ToList() is [_, ..] more
                ? series with
                {
                    Custom = (series.Custom?.AsEnumerable() ?? []).Concat(more).ToDictionary(),
                }
                : series;

        return run with
        {
            Work = work,
            Series = [.. run.Series.Select(WithMetrics)],
            Warnings = [.. run.Warnings, .. Warnings, .. Remarks(work)],
        };
    }

    // The header's entries may overlap, and one that is named for the whole says nothing of its parts.
    private static List<Operation> ServerTimings(SeriesData series)
    {
        var entries = (
            from pair in series.Custom?.AsEnumerable() ?? []
            where
                pair.Key.StartsWith(ProtocolMetrics.ServerPrefix, StringComparison.Ordinal) && series.Counts?.Count > 0
            let values = pair.Value.Values
            let share = Math.Min(1, (double)values.Count / series.Counts!.Count)
            let spread = Math.Sqrt(values.Buckets.Sum(bucket => bucket.Count * Math.Pow(bucket.Value - values.Mean, 2)))
                / values.Count
            orderby values.Sum descending
            select new Operation(
                WorkKind.Span,
                pair.Key[ProtocolMetrics.ServerPrefix.Length..],
                CostTally.Rounded(values.Mean * share),
                CostTally.Rounded(spread * share)
            )
            {
                Calls = CostTally.Rounded(share),
            }
        ).ToList();
        return entries.Count > 1 ? entries.FindAll(entry => entry.Name != "total") : entries;
    }

    private SeriesWork WorkOf(SeriesData series)
    {
        var traced = Traces.GetValueOrDefault(series.Name)?.Build();
        var work = traced is { Traced: > 0 } ? traced : new SeriesWork(series.Name, ServerTimings(series));
        if (Profiles.GetValueOrDefault(series.Name) is not { } profile)
        {
            return work;
        }

        var waits = Contention.GetValueOrDefault(series.Name)?.Operations();
        var sampled = profile.Operations().Where(one => waits is null || one.Kind != WorkKind.Lock).Concat(waits ?? []);
        return work with
        {
            Operations = [.. work.Operations, .. sampled.OrderByDescending(one => one.Ms)],
            Stacks = profile.Stacks(),
        };
    }

    private Dictionary<string, CustomMetric> MetricsOf(string series)
    {
        var metrics = Traces.GetValueOrDefault(series)?.Metrics ?? [];
        if (Profiles.GetValueOrDefault(series) is { } profile)
        {
            var bytes = SparseHistogramBuilder.Of([profile.Operations().Sum(one => one.Bytes ?? 0)])!;
            metrics[WorkMetrics.Allocated] = new(Units.Bytes, MetricDirection.LowerIsBetter, bytes, IsStated: true);
        }

        return metrics;
    }

    private IEnumerable<string> Remarks(List<SeriesWork> work)
    {
        var tallies = Traces.Values.Select(tally => tally.Build()).ToList();
        var (traced, sent) = (tallies.Sum(one => one.Traced ?? 0), tallies.Sum(one => one.Requests ?? 0));
        if (work.Count == 0 && settings.IsAsked)
        {
            yield return $"Nothing showed what the service did for a request. {Advice}";
        }

        if (traced > 0 && traced < sent)
        {
            yield return $"{NumberFormat.Percent(100.0 * traced / sent)} of the requests were traced "
                + $"({NumberFormat.Count(traced)} of {NumberFormat.Count(sent)}). "
                + "The service's work is that of those alone.";
        }

        var queries = work.SelectMany(
                series => series.Operations.Where(one => one.Kind == WorkKind.Query),
                (series, query) => (series.Series, Query: query)
            )
            .ToList();
        if (
            traced > 0
            && settings.NamesCounts
            && !work.Exists(one => one.Operations.Any(operation => operation.Kind is WorkKind.Query or WorkKind.Call))
        )
        {
            yield return "No query and no call was seen in any request, so both count 0. "
                + "If the service makes some, its libraries report no spans.";
        }

        foreach (
            var (series, query) in queries.Where(one =>
                one.Query.Calls >= RepeatsWorthNaming
                && one.Query.Name != Operation.Other
                && settings is { Explain: true, IsVersion: false }
            )
        )
        {
            yield return $"{series} repeats one query {NumberFormat.Number(query.Calls)} times a request, "
                + $"as an N+1 does: {Excerpts.Start(query.Name, MaxQuotedLength)}";
        }
    }
}
