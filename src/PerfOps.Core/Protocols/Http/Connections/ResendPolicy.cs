using System.Reflection;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Connections;

/// <summary>
/// Decides whether a request that got no answer is sent again, and counts those that the server may so see twice.
/// </summary>
internal sealed class ResendPolicy
{
    private const int MaxResends = 3;

    // A server that takes few requests on each connection turns the same one away many times.
    private const int MaxResendsOfUnprocessed = 32;

    private const long Http2NoError = 0;

    // Only this member tells a stream that a GOAWAY left unprocessed from one that it cut off. If a later .NET lacks
    // it, no request counts as unprocessed.
    private static readonly PropertyInfo? RetryKind = typeof(HttpRequestException).GetProperty(
        "AllowRetry",
        BindingFlags.Instance | BindingFlags.NonPublic
    );

    private long count;

    public long Count => Interlocked.Read(ref count);

    /// <param name="resends">How often this request has been sent again so far.</param>
    public bool Allows(PreparedRequest request, HttpReply reply, Exception error, int resends)
    {
        var http2Code = HttpFailures.Find<HttpProtocolException>(error)?.ErrorCode;
        if (reply.Status != 0 || http2Code is not (null or Http2NoError))
        {
            return false;
        }

        if (error is HttpRequestException && RetryKind?.GetValue(error)?.ToString() == "RetryOnConnectionFailure")
        {
            return resends < MaxResendsOfUnprocessed;
        }

        var wasClosedInOrder = http2Code is not null || HttpFailures.Find<StaleConnectionException>(error) is not null;
        if (!wasClosedInOrder || !request.IsIdempotent || resends >= MaxResends)
        {
            return false;
        }

        Interlocked.Increment(ref count);
        return true;
    }
}
