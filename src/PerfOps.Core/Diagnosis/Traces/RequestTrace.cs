using PerfOps.Diagnosis.Costs;
using PerfOps.Results;

namespace PerfOps.Diagnosis.Traces;

/// <summary>
/// The spans of one request, each query and call once, with the request's time shared out among them.
/// </summary>
internal sealed class RequestTrace
{
    private const int MaxDepth = 200;
    private const int MaxBars = 40;

    private readonly Dictionary<ulong, TraceSpan> byId;
    private readonly List<TraceSpan> roots;
    private readonly List<TraceSpan> kept;

    private RequestTrace(Dictionary<ulong, TraceSpan> byId, List<TraceSpan> roots)
    {
        this.byId = byId;
        this.roots = roots;
        var repeats = FindRepeats();
        kept = [.. byId.Values.Where(span => !repeats.Contains(span.Id)).OrderBy(span => span.StartMs)];
    }

    /// <summary>The span with which the service took the request.</summary>
    public TraceSpan Root => roots[0];

    /// <param name="askedBy">The id of the span that the request named as its own; null when that is not known.</param>
    /// <returns>
    /// Null unless the trace is whole: every span has its parent, but for those with which the service took the
    /// request.
    /// </returns>
    public static RequestTrace? Of(IEnumerable<TraceSpan> spans, ulong? askedBy)
    {
        // A process that has an exporter too reports each span twice.
        var byId = spans.DistinctBy(span => span.Id).ToDictionary(span => span.Id);
        CoarseStarts.Refine(byId);
        var roots = byId.Values.Where(span => !byId.ContainsKey(span.ParentId)).OrderBy(span => span.StartMs).ToList();

        // A redirect and a retry are further requests of the same trace.
        var isWhole =
            roots.Count > 0
            && roots.TrueForAll(root =>
                root.ParentId == roots[0].ParentId && (root.Label.IsServer || root.ParentId == askedBy)
            );
        return isWhole ? new RequestTrace(byId, roots) : null;
    }

    public int CountOf(WorkKind kind) => kept.Where(span => span.Kind == kind).Sum(span => span.Label.Statements);

    public IEnumerable<(OperationKey Key, Cost Cost)> Costs()
    {
        var times = OwnTimes();
        return kept.Select(span =>
            (
                new OperationKey(span.Kind, NameOf(span)),
                new Cost(times.GetValueOrDefault(span.Id), span.Label.Statements)
            )
        );
    }

    /// <summary>Where there are too many spans, the longest are shown.</summary>
    public Waterfall ToWaterfall()
    {
        var bars = kept.OrderByDescending(span => span.EndMs - span.StartMs)
            .Take(MaxBars)
            .OrderBy(span => span.StartMs)
            .Select(span => new WaterfallBar(
                span.Kind,
                IsRoot(span) ? "the whole request" : span.Label.Name,
                CostTally.Rounded(span.StartMs - Root.StartMs),
                CostTally.Rounded(span.EndMs - span.StartMs)
            ))
            .ToList();
        return new Waterfall(
            CostTally.Rounded(roots.Max(root => root.EndMs) - Root.StartMs),
            bars,
            kept.Count - bars.Count
        );
    }

    private bool IsRoot(TraceSpan span) => !byId.ContainsKey(span.ParentId);

    private string NameOf(TraceSpan span) =>
        IsRoot(span) && span.Kind == WorkKind.Span ? Operation.OwnCode : span.Label.Name;

    private IEnumerable<TraceSpan> Ancestors(TraceSpan span)
    {
        for (var depth = 0; depth < MaxDepth && byId.TryGetValue(span.ParentId, out span); depth++)
        {
            yield return span;
        }
    }

    /// <summary>The spans that report what another already does.</summary>
    private HashSet<ulong> FindRepeats()
    {
        var repeats = new HashSet<ulong>();
        foreach (var span in byId.Values)
        {
            var crossesServices = false;
            foreach (var outer in Ancestors(span))
            {
                crossesServices |= outer.Label.IsServer;
                if (outer.Kind == WorkKind.Span)
                {
                    continue;
                }

                // What happens inside a query or a call is its time, and a driver may send a query over HTTP.
                if (
                    span.Kind == WorkKind.Span
                    || (!crossesServices && (outer.Kind, span.Kind) == (WorkKind.Query, WorkKind.Call))
                )
                {
                    repeats.Add(span.Id);
                }
                else if (!crossesServices && outer.Kind == span.Kind)
                {
                    // An ORM wraps its driver's query, and an SDK its HTTP client's call.
                    repeats.Add(outer.Id);
                }

                break;
            }
        }

        repeats.UnionWith(EchoedQueries(repeats));
        return repeats;
    }

    // An ORM may also report a query beside its driver. Of two such spans, the one that starts later is the driver's.
    private List<ulong> EchoedQueries(HashSet<ulong> repeats)
    {
        var queries = byId.Values.Where(span => span.Kind == WorkKind.Query && !repeats.Contains(span.Id)).ToList();
        var echoes = new List<ulong>();
        if (queries.TrueForAll(span => span.Label.Scope == queries[0].Label.Scope))
        {
            return echoes;
        }

        var outlines = queries
            .Select(span => span.Label.Name)
            .Distinct()
            .ToDictionary(name => name, Statements.Outline);
        foreach (var same in queries.GroupBy(span => outlines[span.Label.Name]))
        {
            var unpaired = new List<TraceSpan>();
            foreach (var span in same.OrderBy(span => span.StartMs))
            {
                // Siblings need not overlap: EF Core takes a command's start some time before it starts its stopwatch.
                unpaired.RemoveAll(earlier => earlier.EndMs < span.StartMs && earlier.ParentId != span.ParentId);
                if (unpaired.FindIndex(earlier => earlier.Label.Scope != span.Label.Scope) is >= 0 and var index)
                {
                    echoes.Add(unpaired[index].Id);
                    unpaired.RemoveAt(index);
                }
                else
                {
                    unpaired.Add(span);
                }
            }
        }

        return echoes;
    }

    /// <summary>
    /// Each moment of the request is shared equally among the spans that have no span under way inside them.
    /// </summary>
    private Dictionary<ulong, double> OwnTimes()
    {
        var end = roots.Max(root => root.EndMs);
        var moments = kept.Where(span => Math.Min(span.EndMs, end) > Math.Max(span.StartMs, Root.StartMs))
            .SelectMany(span =>
                new[]
                {
                    (At: Math.Max(span.StartMs, Root.StartMs), Span: span, Step: 1),
                    (At: Math.Min(span.EndMs, end), Span: span, Step: -1),
                }
            )
            .OrderBy(moment => moment.At);

        // A span takes the difference of the running share between becoming innermost and ceasing to be.
        var (share, now) = (0.0, Root.StartMs);
        var times = new Dictionary<ulong, double>();
        var open = new HashSet<ulong>();
        var inner = new Dictionary<ulong, int>();
        var innermostSince = new Dictionary<ulong, double>();
        void Update(ulong id)
        {
            if (innermostSince.Remove(id, out var since))
            {
                times[id] = times.GetValueOrDefault(id) + share - since;
            }

            if (open.Contains(id) && inner.GetValueOrDefault(id) == 0)
            {
                innermostSince[id] = share;
            }
        }

        foreach (var (at, span, step) in moments)
        {
            share += innermostSince.Count == 0 ? 0 : (at - now) / innermostSince.Count;
            now = at;
            _ = step > 0 ? open.Add(span.Id) : open.Remove(span.Id);
            Update(span.Id);
            foreach (var outer in Ancestors(span))
            {
                inner[outer.Id] = inner.GetValueOrDefault(outer.Id) + step;
                Update(outer.Id);
            }
        }

        return times;
    }
}
