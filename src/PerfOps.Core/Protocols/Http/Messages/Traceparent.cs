using PerfOps.Engine.Users;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>The header of W3C Trace Context, by which a request can be found in the target's tracing.</summary>
internal static class Traceparent
{
    private const string Name = "traceparent";
    private const int TraceIdLength = 32;
    private const int SpanIdLength = 16;

    /// <summary>Starts a trace, unless the step states a header of its own.</summary>
    public static PreparedRequest AddTo(PreparedRequest request, Iteration iteration)
    {
        if (request.Header(Name) is { } stated)
        {
            iteration.TraceId = stated.Split('-') is [_, { Length: TraceIdLength } id, ..] ? id : null;
            return request;
        }

        // The ids are never seeded, since those of two runs must differ. The flag asks that the trace be recorded.
        iteration.TraceId = Random.Shared.GetHexString(TraceIdLength, lowercase: true);
        iteration.UserPool.Journal?.Expect(iteration.TraceId);

        // The span's id is the end of the trace's, so that the span which answers it is known by its ids alone.
        var value = $"00-{iteration.TraceId}-{iteration.TraceId.AsSpan(TraceIdLength - SpanIdLength)}-01";
        return request with { Headers = [.. request.Headers, new(Name, value)] };
    }
}
