using System.Text.Json;
using PerfOps.Diagnosis.Traces;

namespace PerfOps.Formats.Results.Otlp;

/// <summary>
/// Spans in OTLP's JSON, as a collector writes them. Each trace that a service took from outside is a request, with its
/// work.
/// </summary>
internal sealed partial class OtlpTracesFormat(ResultDraft result)
{
    // The spans of one trace lie close together in a file, so the oldest traces are taken for whole beyond this many.
    private const int MaxOpenSpans = 200_000;
    private const int MaxSeries = 200;

    private readonly RequestLog requests = new(result);
    private readonly SpanLabeller labeller = new(Secrets.SafeName);
    private readonly Dictionary<
        string,
        (List<TraceSpan> Spans, List<(ulong Id, string Name, string Status, bool IsOk)> Served)
    > open = [];
    private readonly Queue<string> oldestFirst = new();
    private readonly Dictionary<SeriesDraft, TraceTally> tallies = [];
    private int openSpans;
    private long brokenCount;

    public static bool Recognises(ResultSource source) => Start().IsMatch(source.Head);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var format = new OtlpTracesFormat(result);
        source.Stream(text =>
        {
            // A collector writes a batch on each line. Anything else is one document.
            if (source.Head.Split('\n', 2)[0].Trim() is "{")
            {
                format.TakeBatch(source.Text, new Location(source.FileName), isUnfinished: false);
                return;
            }

            var lines = new LineReader(text, source.FileName);
            while (lines.Next(out var line))
            {
                format.TakeBatch(line, lines.At, lines.IsUnfinished);
            }
        });
        format.Finish();
    }

    private void TakeBatch(ReadOnlySpan<char> json, Location at, bool isUnfinished)
    {
        try
        {
            using var batch = json.IsWhiteSpace() ? null : JsonDocument.Parse(json.ToString());
            OtlpJson.Read(batch?.RootElement ?? default).ToList().ForEach(Take);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            result.SkipLine(at, "it is not OTLP's JSON.", isUnfinished);
        }
    }

    private void Take(ReportedSpan span)
    {
        if (open.TryAdd(span.TraceId, ([], [])))
        {
            oldestFirst.Enqueue(span.TraceId);
        }

        open[span.TraceId].Spans.Add(labeller.Label(span));
        if (span.Role == SpanRole.Server)
        {
            var method = span.Attribute("http.request.method", "http.method");
            var path = span.Attribute("http.route", "url.path", "http.target");
            var status = span.Attribute("http.response.status_code", "http.status_code") is { Length: 3 } code
                ? code
                : "";
            var name = SpanLabeller.WithoutIds(method is null || path is null ? span.Name : $"{method} {path}");
            open[span.TraceId].Served.Add((span.Id, name, status, !span.IsError && status is not ['4' or '5', ..]));
        }

        openSpans++;
        while (openSpans > MaxOpenSpans)
        {
            CloseOldest();
        }
    }

    private void CloseOldest()
    {
        open.Remove(oldestFirst.Dequeue(), out var kept);
        openSpans -= kept.Spans.Count;
        if (
            RequestTrace.Of(kept.Spans, askedBy: null) is not { Root: var root } trace
            || !RequestLog.IsDuration(root.EndMs - root.StartMs)
        )
        {
            brokenCount++;
            return;
        }

        var (_, name, status, isOk) = kept.Served.Find(one => one.Id == root.Id);
        var series = requests.Add(name ?? "", root.EndMs - root.StartMs, isOk, status, root.EndMs);
        series.Kind = SeriesKind.Route;
        if (
            isOk
            && (
                tallies.ContainsKey(series)
                || (tallies.Count < MaxSeries && tallies.TryAdd(series, new TraceTally(series.Name)))
            )
        )
        {
            tallies[series].Add(trace, root.EndMs - root.StartMs);
        }
    }

    private void Finish()
    {
        while (oldestFirst.Count > 0)
        {
            CloseOldest();
        }

        requests.Finish();
        result.Run().Work = [.. tallies.Values.Select(tally => tally.Build())];
        foreach (var (series, tally) in tallies)
        {
            series.Measured = tally.Metrics;
        }

        if (brokenCount > 0)
        {
            result.Warn(
                $"Left out {NumberFormat.Plural(brokenCount, "trace")} "
                    + "with spans missing, or of no request to a server."
            );
        }
    }

    [GeneratedRegex("""^\{\s*"(resourceSpans|batches)"\s*:""")]
    private static partial Regex Start();
}
