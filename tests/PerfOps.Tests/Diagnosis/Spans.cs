using System.Globalization;
using System.Text.Json;
using PerfOps.Diagnosis.Traces;

namespace PerfOps.Tests.Diagnosis;

/// <summary>Spans as a service would report them. The server's span is number 1.</summary>
internal static class Spans
{
    public const string TraceId = "0af7651916cd43dd8448eb211c80319c";

    public static ReportedSpan Server(double ms) =>
        Of(1, 999_999, "GET /orders", 0, ms) with
        {
            Role = SpanRole.Server,
        };

    public static ReportedSpan Of(ulong id, ulong parent, string name, double start, double ms) =>
        new(TraceId, id, parent, name, 1.8e12 + 0.5 + start, ms) { Role = SpanRole.Internal };

    public static ReportedSpan Query(ulong id, double start, double ms, string text = "select 1", ulong parent = 1) =>
        Of(id, parent, "query", start, ms) with
        {
            Role = SpanRole.Client,
            Attributes = new() { ["db.statement"] = text },
        };

    public static ReportedSpan Call(ulong id, double start, double ms, ulong parent = 1) =>
        Of(id, parent, "GET", start, ms) with
        {
            Role = SpanRole.Client,
            Attributes = new()
            {
                ["http.request.method"] = "GET",
                ["url.full"] = "http://ann:pw@stock:81/items/1234?key=k",
            },
        };

    public static RequestTrace Trace(params IEnumerable<ReportedSpan> spans) =>
        RequestTrace.Of(spans.Select(new SpanLabeller(text => text).Label), askedBy: null);

    /// <summary>Each operation as "name calls ms", in the order of their starts.</summary>
    public static string[] Costs(params IEnumerable<ReportedSpan> spans) =>
        [
            .. Trace(spans)
                .Costs()
                .GroupBy(one => one.Key.Name, one => one.Cost)
                .Select(same =>
                    FormattableString.Invariant(
                        $"{same.Key} {same.Sum(cost => cost.Calls)} {same.Sum(cost => cost.Ms):0.##}"
                    )
                ),
        ];

    public static string OtlpText(params IEnumerable<ReportedSpan> spans)
    {
        static string Nanoseconds(double ms) => ((long)(ms * 1000) * 1000).ToString(CultureInfo.InvariantCulture);
        var written = spans.Select(span => new
        {
            traceId = span.TraceId,
            spanId = $"{span.Id:x16}",
            parentSpanId = $"{span.ParentId:x16}",
            name = span.Name,
            kind = (int)span.Role,
            startTimeUnixNano = Nanoseconds(span.StartMs),
            endTimeUnixNano = Nanoseconds(span.StartMs + span.Ms),
            attributes = span.Attributes.Select(pair => new
            {
                key = pair.Key,
                value = new { stringValue = pair.Value },
            }),
        });
        return JsonSerializer.Serialize(
            new { resourceSpans = new[] { new { scopeSpans = new[] { new { spans = written } } } } }
        );
    }
}
