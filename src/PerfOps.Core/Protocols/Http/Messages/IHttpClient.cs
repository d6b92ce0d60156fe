namespace PerfOps.Protocols.Http.Messages;

/// <summary>Sends one request, once, and follows no redirect.</summary>
internal interface IHttpClient : IDisposable
{
    /// <summary>Ends when the reply has been read to its last byte.</summary>
    /// <exception cref="HttpRequestException">No proper answer came.</exception>
    /// <exception cref="IOException">The connection broke.</exception>
    ValueTask SendAsync(PreparedRequest request, HttpReply reply, CancellationToken cancellation);
}
