namespace PerfOps.Diagnosis.Traces;

/// <summary>
/// OpenTelemetry for JavaScript cuts a span's start to the millisecond, and measures only its length finely. Quick
/// spans that ran in turn then seem to overlap, or to lie outside their parent. This moves each by less than a
/// millisecond, so that they stand in turn wherever they may have.
/// </summary>
internal static class CoarseStarts
{
    private const double Grain = 1;
    private const double Dust = 0.001;

    /// <param name="spans">By id. They are changed in place, unless any has a finer start.</param>
    public static void Refine(Dictionary<ulong, TraceSpan> spans)
    {
        if (!spans.Values.All(span => Math.Abs(span.StartMs - Math.Round(span.StartMs)) < Dust))
        {
            return;
        }

        var children = spans.Values.ToLookup(span => span.ParentId);
        var parents = new Queue<TraceSpan>(spans.Values.Where(span => !spans.ContainsKey(span.ParentId)));
        while (parents.TryDequeue(out var parent))
        {
            foreach (var child in Place([.. children[parent.Id].OrderBy(span => span.StartMs)], parent))
            {
                spans[child.Id] = child;
                parents.Enqueue(child);
            }
        }
    }

    private static TraceSpan At(TraceSpan span, double start) =>
        span with
        {
            StartMs = start,
            EndMs = start + span.EndMs - span.StartMs,
        };

    private static TraceSpan[] Place(TraceSpan[] stated, TraceSpan parent)
    {
        var placed = new TraceSpan[stated.Length];
        var free = parent.StartMs;
        foreach (var (index, span) in stated.Index())
        {
            var start = Math.Max(span.StartMs, parent.StartMs);
            placed[index] = At(span, free < span.StartMs + Grain ? Math.Max(start, free) : start);
            free = Math.Max(free, placed[index].EndMs);
        }

        // The parent's own start was cut too, so its last spans may have to move back into it.
        var limit = parent.EndMs;
        for (var index = stated.Length - 1; index >= 0; index--)
        {
            var span = placed[index];
            var earliest = Math.Max(parent.StartMs, stated[index].StartMs - Grain);
            var followsInTurn = index > 0 && placed[index - 1].EndMs <= span.StartMs + Dust;
            placed[index] = At(span, Math.Max(earliest, span.StartMs - Math.Max(0, span.EndMs - limit)));
            limit = followsInTurn ? placed[index].StartMs : limit;
        }

        return placed;
    }
}
