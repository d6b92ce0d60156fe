using System.Globalization;
using PerfOps.Diagnosis.Costs;
using PerfOps.Engine.Users;

namespace PerfOps.Diagnosis.Traces;

/// <summary>Keeps the spans of the requests in a journal, from any source and thread, and drops all others.</summary>
/// <param name="redact">Takes the plan's secrets out of a text.</param>
internal sealed class TraceCollector(RequestJournal journal, Func<string, string> redact)
{
    private const int MaxSpans = 200_000;
    private const int SpanIdLength = 16;

    private readonly Lock gate = new();
    private readonly SpanLabeller labeller = new(redact);
    private readonly Dictionary<string, List<TraceSpan>> traces = [];
    private readonly HashSet<string> broken = [];
    private readonly HashSet<string> answered = [];

    /// <summary>How many spans of the journal's requests have come.</summary>
    public int Count { get; private set; }

    public void Add(ReportedSpan span)
    {
        if (!journal.Expects(span.TraceId))
        {
            return;
        }

        lock (gate)
        {
            Count++;
            if (span.Role == SpanRole.Server || span.ParentId == AskedBy(span.TraceId))
            {
                answered.Add(span.TraceId);
            }

            if (Count > MaxSpans)
            {
                broken.Add(span.TraceId);
                return;
            }

            traces.TryAdd(span.TraceId, []);
            traces[span.TraceId].Add(labeller.Label(span));
        }
    }

    /// <summary>Whether the service has reported the end of each of these requests.</summary>
    public bool HasAll(IEnumerable<JournalEntry> requests)
    {
        lock (gate)
        {
            return requests.All(request => request.TraceId is null || answered.Contains(request.TraceId));
        }
    }

    public Dictionary<string, TraceTally> Tally(IEnumerable<JournalEntry> requests)
    {
        var tallies = new Dictionary<string, TraceTally>();
        lock (gate)
        {
            foreach (
                var series in requests.Where(request => request.TraceId is not null).GroupBy(request => request.Series)
            )
            {
                var limit = CostTally.OutlierLimit(series.Select(request => request.Ms));
                tallies[series.Key] = new TraceTally(series.Key);
                foreach (var request in series)
                {
                    tallies[series.Key].Add(TraceOf(request.TraceId!), request.Ms, isOutlier: request.Ms > limit);
                }
            }
        }

        return tallies;
    }

    private static ulong AskedBy(string traceId) =>
        ulong.Parse(
            traceId.AsSpan(traceId.Length - SpanIdLength),
            NumberStyles.HexNumber,
            CultureInfo.InvariantCulture
        );

    private RequestTrace? TraceOf(string id) =>
        traces.TryGetValue(id, out var spans) && !broken.Contains(id) ? RequestTrace.Of(spans, AskedBy(id)) : null;
}
