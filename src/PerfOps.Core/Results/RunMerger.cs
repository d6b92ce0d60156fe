using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>
/// Makes one run of parts that ran side by side. Histograms are pooled, so its percentiles are those of all samples.
/// </summary>
internal static class RunMerger
{
    private const int MaxSlices = 300;
    private const double MinOverlap = 0.9;

    /// <param name="parts">Their start times must be on one clock.</param>
    public static Run Merge(IReadOnlyList<(HostTotals Host, Run Run)> parts)
    {
        var runs = parts.Select(part => part.Run).ToList();
        var start = runs.Min(run => run.StartedAt);
        double Delay(Run run) => (run.StartedAt - start)?.TotalSeconds ?? 0;

        // Hosts start within moments of each other, which must not lower the rate.
        double? Span(Func<Run, double?> seconds) =>
            runs.Max(run => (Delay(run) < 0.05 ? 0 : Delay(run)) + seconds(run));
        List<SeriesData> Pool(Func<Run, IEnumerable<SeriesData>> pick) =>
            [
                .. runs.SelectMany(run =>
                        pick(run).Select(series => run with { Series = [series.Delayed(Delay(run))] })
                    )
                    .GroupBy(run => run.Series[0].Name)
                    .Select(group =>
                        SeriesSummary.Of(group.Key, group).Pooled() with
                        {
                            Seconds = group.Any(run => run.Series[0].Seconds is not null)
                                ? group.Max(run => Delay(run) + (run.Series[0].Seconds ?? run.Seconds))
                                : null,
                        }
                    ),
            ];

        return new Run
        {
            Id = UniqueIds.Full(),
            StartedAt = start,
            Seconds = Span(run => run.Seconds),
            AbortReason = parts
                .Where(part => part.Run.AbortReason is not null)
                .Select(part => $"{part.Host.Name}: {part.Run.AbortReason}")
                .FirstOrDefault(),
            Environment = runs[0].Environment,
            Workload = runs[0].Workload,
            Seed = runs[0].Seed,
            Engine = runs.DistinctBy(run => run.Engine).Count() == 1 ? runs[0].Engine : "Mixed",
            Series = Pool(run => run.Series),
            Journeys = Pool(run => run.Journeys ?? []) is [_, ..] journeys ? journeys : null,
            Iterations = SumOf(
                [.. runs.Where(Sends).DefaultIfEmpty(runs[0]).Select(run => run.Iterations)],
                Span(run => run.Iterations?.Seconds) ?? 0
            ),
            Timeline = Align(runs, Delay),
            Resources = Resources(runs, Delay),
            Tagged = runs.TrueForAll(run => run.Tagged is not null) ? [.. runs.SelectMany(run => run.Tagged!)] : null,
            Messages = MessageCounts.Sum(runs),
            GeneratorWasLimit = runs.Exists(run => run.GeneratorWasLimit == true) ? true : null,
            GeneratorRanOut = runs.Exists(run => run.GeneratorRanOut == true) ? true : null,
            TargetWasAbsent = runs.Exists(run => run.TargetWasAbsent == true) ? true : null,
            Runner = runs.Max(run => run.Runner?.DisturbedPercent) is { } worst ? new RunnerConditions(worst) : null,
            IsStressTest = runs[0].IsStressTest,
            RequiresSensitivity = runs[0].RequiresSensitivity,
            Hosts = [.. parts.Select(part => Described(part.Host, part.Run))],
            Warnings = [.. Warnings(parts), .. Overlap(runs, Delay)],
        };
    }

    /// <summary>Slices of one moment as one.</summary>
    public static TimeSlice Sum(IReadOnlyList<TimeSlice> slices, double start, double seconds) =>
        new(
            start,
            seconds,
            slices.Sum(slice => slice.Started),
            slices.Sum(slice => slice.Ok),
            slices.Sum(slice => slice.Failed),
            slices.Sum(slice => slice.Dropped),
            slices.Any(slice => slice.Wanted is not null) ? slices.Sum(slice => slice.Wanted) : null,
            slices.Any(slice => slice.Users is not null)
                ? Math.Round(slices.Sum(slice => slice.Users * slice.Seconds)!.Value / seconds, 3)
                : null,
            Distribution.Merge(slices.Select(slice => slice.Latency))
        );

    private static bool Sends(Run run) => run.Messages is not { Published: null };

    private static IterationCounts? SumOf(List<IterationCounts?> all, double seconds)
    {
        if (all.Contains(null))
        {
            return null;
        }

        return all.Aggregate(
            (sum, next) =>
                new(
                    sum!.Started + next!.Started,
                    sum.Succeeded + next.Succeeded,
                    seconds,
                    sum.WarmUpRequests + next.WarmUpRequests,
                    sum.Wanted + next.Wanted,
                    sum.MeanUsers + next.MeanUsers
                )
        );
    }

    private static HostTotals Described(HostTotals host, Run run)
    {
        var total = new SeriesRow(SeriesSummary.Output(run));
        return host with
        {
            Count = total.Count,
            ErrorPercent = total.ErrorPercent,
            Rps = total.Rps,
            P50Ms = total.P50Ms,
            P95Ms = total.P95Ms,
            P99Ms = total.P99Ms,
            Problem = host.Problem ?? run.AbortReason,
        };
    }

    // Each slice goes whole to the place of its middle, on the coarsest of the grids.
    private static List<TimeSlice> Align(List<Run> runs, Func<Run, double> delay)
    {
        var placed = runs.SelectMany(run =>
                run.Timeline.Select(slice => slice with { Start = slice.Start + delay(run) })
            )
            .ToList();
        var end = placed.Max(slice => (double?)(slice.Start + slice.Seconds)) ?? 0;
        var width = Math.Max(1, runs.Max(run => run.Timeline is [_, var second, ..] ? second.Start : 0));
        while (end / width > MaxSlices)
        {
            width *= 2;
        }

        var count = Math.Max(1, (int)Math.Round(end / width));
        var cells = placed.ToLookup(slice =>
            Math.Min(count - 1, (int)((slice.Start + (Math.Min(slice.Seconds, width) / 2)) / width))
        );

        if (placed.Count == 0)
        {
            return [];
        }

        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                    Sum([.. cells[index]], index * width, index < count - 1 ? width : end - (index * width))
                ),
        ];
    }

    // Counts of waiting messages add up. Anything else is the same target seen by several hosts, so one view stands.
    private static List<Resource>? Resources(List<Run> runs, Func<Run, double> delay)
    {
        Resource Added(IGrouping<string, (Resource Resource, double Delay)> group)
        {
            List<ResourcePoint> points =
            [
                .. group
                    .SelectMany(one =>
                        one.Resource.Points.Select(point =>
                                (Seconds: Math.Round(point.Seconds + one.Delay), point.Value)
                            )
                            .DistinctBy(point => point.Seconds)
                    )
                    .GroupBy(point => point.Seconds)
                    .OrderBy(same => same.Key)
                    .Select(same => new ResourcePoint(same.Key, same.Sum(point => point.Value))),
            ];
            return group.First().Resource with
            {
                Points = points,
                Values =
                    SparseHistogramBuilder.Of(points.Select(point => point.Value)) ?? group.First().Resource.Values,
            };
        }

        var areApart =
            runs.Exists(run => run.Messages?.Published is not null)
            && runs.Exists(run => run.Messages?.Consumed is not null);
        var named = runs.SelectMany(run => (run.Resources ?? []).Select(resource => (resource, delay(run))))
            .GroupBy(one => one.resource.Name);
        return
            named
                .Select(group => areApart && group.Key is "backlog" or "depth" ? Added(group) : group.First().resource)
                .ToList()
                is [_, ..] all
            ? all
            : null;
    }

    private static IEnumerable<string> Warnings(IReadOnlyList<(HostTotals Host, Run Run)> parts)
    {
        const int MaxShown = 10;
        var warnings =
            from part in parts
            from text in part.Run.Warnings
            where part.Run.Shard is not { } shard || text != new ResultReason.UnmergedShard(shard).Text
            group part.Host.Name by text;
        var hostsByWarning = warnings.ToList();
        foreach (var hosts in hostsByWarning.Take(MaxShown))
        {
            var others = hosts.Count() > 1 ? $" and {hosts.Count() - 1} more" : "";
            yield return hosts.Count() == parts.Count ? hosts.Key : $"{hosts.First()}{others}: {hosts.Key}";
        }

        if (hostsByWarning.Count > MaxShown)
        {
            yield return $"The hosts gave {NumberFormat.Plural(hostsByWarning.Count - MaxShown, "more warning")}.";
        }
    }

    private static IEnumerable<string> Overlap(List<Run> runs, Func<Run, double> delay)
    {
        var late = runs.Max(delay);
        var length = runs.Max(run => run.Iterations?.Seconds ?? run.Seconds) ?? 0;
        return late > Math.Max(0.1, length * (1 - MinOverlap))
            ?
            [
                $"The parts started up to {NumberFormat.Number(late)} s apart and "
                    + $"{(late >= length ? "did not all overlap" : "overlapped only in part")}, "
                    + "so the target did not have the whole load throughout.",
            ]
            : [];
    }
}
