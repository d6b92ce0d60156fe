using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>
/// The stacks of each series as nested boxes, coloured by their change from the baseline. A script adds zoom and
/// search.
/// </summary>
internal static class FlameGraph
{
    private const int MaxSeries = 12;
    private const int MaxDepth = 40;

    // A change below this share of the series' time is within the sampling's noise, and gets no colour.
    private const double MinChangeShare = 0.03;

    public static void AddTo(Page sections, PerfResult result)
    {
        var page = sections.Body;
        var profiled = WorkTables.WorstFirst(result).FindAll(HasStacks);
        if (profiled.Count == 0)
        {
            return;
        }

        var colours = result.Data.BaselineStacks is null
            ? ""
            : " Red takes longer than in the baseline, and blue less long.";
        sections.Open(
            "Flame graphs",
            $"A box is as wide as its time, and stands over what it calls.{colours}",
            "flames"
        );
        page.Add(
            $"""<p hidden><input type="search" placeholder="Find a method" aria-label="Find a method"> Click a box to zoom in, and the top one to go back.</p>"""
        );
        foreach (var (index, work) in profiled.Take(MaxSeries).Index())
        {
            var before = result.Data.BaselineStacks?.GetValueOrDefault(work.Series);
            var stacks = work.Stacks!.Select(pair => new Stack(pair.Key.Split(';'), pair.Value, Before: 0))
                .Concat(before?.Select(pair => new Stack(pair.Key.Split(';'), After: 0, pair.Value)) ?? [])
                .ToList();
            var whole = work.Stacks!.Values.Sum();
            page.Add($"""<details {(index == 0 ? "open" : "")}><summary>{work.Series}</summary>""");
            AddBox(page, work.Series, stacks, depth: 0, whole, before is null ? null : whole);
            page.Add($"</details>");
        }

        if (profiled.Count > MaxSeries)
        {
            page.Add($"<p>And {profiled.Count - MaxSeries} more series, which a file for speedscope holds.</p>");
        }

        sections.Close();
    }

    private static bool HasStacks(SeriesWork work) => work.Stacks?.Values.Sum() > 0;

    /// <param name="comparedMs">The whole series' time, if there is a baseline.</param>
    private static void AddBox(
        Markup page,
        string name,
        List<Stack> stacks,
        int depth,
        double outerMs,
        double? comparedMs
    )
    {
        var (after, before) = (stacks.Sum(stack => stack.After), stacks.Sum(stack => stack.Before));
        var change =
            Math.Abs(after - before) >= MinChangeShare * comparedMs ? (after - before) / Math.Max(after, before) : 0;
        var figures =
            NumberFormat.Milliseconds(after)
            + (comparedMs is null ? "" : $", and {NumberFormat.Milliseconds(before)} in the baseline");
        page.Add(
            $"""<div class="frame" style="width:{Math.Floor(1000 * after / outerMs) / 10}%"><span class="{(change < 0 ? "quicker" : "slower")}" style="--change:{60 * Math.Abs(change)}%" title="{name}: {figures}">{name}</span><div>"""
        );
        var called = stacks
            .Where(stack => stack.Frames.Length > depth && depth < MaxDepth)
            .GroupBy(stack => stack.Frames[depth]);
        foreach (
            var same in called
                .Where(same => same.Any(stack => stack.After > 0))
                .OrderByDescending(same => same.Sum(stack => stack.After))
        )
        {
            AddBox(page, same.Key, [.. same], depth + 1, after, comparedMs);
        }

        page.Add($"</div></div>");
    }

    /// <summary>One stack of one side, with its milliseconds.</summary>
    private sealed record Stack(string[] Frames, double After, double Before);
}
