using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Traces;

/// <summary>
/// Says what each span was, by OpenTelemetry's present and former conventions. The number of labels is bounded.
/// </summary>
/// <param name="redact">Takes the plan's secrets out of a text.</param>
internal sealed class SpanLabeller(Func<string, string> redact)
{
    private const int MaxLabels = 2000;
    private const int MaxNameLength = 500;
    private const int MaxScopeLength = 100;

    private readonly Dictionary<SpanLabel, SpanLabel> labels = [];

    /// <summary>A name without the ids in it, such as "GET /orders/{id}".</summary>
    public static string WithoutIds(string name)
    {
        static string Word(string word) =>
            word.Contains('/') ? string.Join('/', word.Split('?', '#')[0].Split('/').Select(Segment))
            : word.Any(letter => letter == '@' || char.IsAsciiDigit(letter)) ? Segment(word)
            : word;
        static string Segment(string segment) =>
            segment is ['{' or ':' or '*' or '<', ..] or "http:" or "https:" || !PathSegments.IsId(segment)
                ? segment
                : PathSegments.Id;

        return string.Join(' ', Excerpts.Start(name, MaxNameLength).Split(' ').Select(Word));
    }

    public TraceSpan Label(ReportedSpan span)
    {
        var stated = Describe(span);
        if (!labels.TryGetValue(stated, out var label))
        {
            stated = labels.Count < MaxLabels ? stated : new(stated.Kind, Operation.Other, "", stated.IsServer);
            label = labels.GetValueOrDefault(stated) ?? stated with { Name = redact(stated.Name) };
            labels[stated] = label;
        }

        return new TraceSpan(span.Id, span.ParentId, span.StartMs, span.StartMs + span.Ms, label);
    }

    private static SpanLabel Describe(ReportedSpan span)
    {
        SpanLabel Label(WorkKind kind, string name) =>
            new(
                kind,
                Excerpts.Start(name, MaxNameLength),
                Excerpts.Start(span.Scope, MaxScopeLength),
                span.Role == SpanRole.Server
            );

        var system = span.Attribute("db.system.name", "db.system");
        if (span.Attribute("db.query.text", "db.statement") is { } statement && span.Role != SpanRole.Server)
        {
            // PostgreSQL counts each statement of a batch.
            var text = Statements.Normalise(statement, system);
            return Label(WorkKind.Query, text) with
            {
                Statements = system == "postgresql" ? Statements.CountIn(text) : 1,
            };
        }

        if (span.Role is not (SpanRole.Client or SpanRole.Producer) || OpensConnection(span))
        {
            return Label(WorkKind.Span, WithoutIds(span.Name));
        }

        return system is null
            ? Label(WorkKind.Call, Address(span) ?? WithoutIds(span.Name))
            : Label(WorkKind.Query, WithoutIds(span.Attribute("db.query.summary") ?? span.Name));
    }

    private static bool OpensConnection(ReportedSpan span) =>
        span.Scope.StartsWith("Experimental.System.Net", StringComparison.Ordinal)
        || span.Name.StartsWith("dns.", StringComparison.Ordinal)
        || span.Name.EndsWith("connect", StringComparison.OrdinalIgnoreCase)
        || span.Name.StartsWith("CONNECT", StringComparison.Ordinal);

    // The port is left out, since two versions of a service may each have their own.
    private static string? Address(ReportedSpan span)
    {
        if (span.Attribute("http.request.method", "http.method") is not { } method)
        {
            return span.Name == "System.Net.Http.HttpRequestOut" ? "an HTTP request" : null;
        }

        var url = Uri.TryCreate(span.Attribute("url.full", "http.url"), UriKind.Absolute, out var parsed)
            ? parsed
            : null;
        var host = url?.Host ?? span.Attribute("server.address", "net.peer.name");
        var path = span.Attribute("url.template") ?? url?.AbsolutePath ?? span.Attribute("url.path", "http.target");
        return $"{method} {host}{WithoutIds(path ?? "")}".TrimEnd();
    }
}
