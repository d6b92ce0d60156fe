namespace PerfOps.Protocols.Http.Connections;

/// <summary>
/// A connection that had answered earlier requests ended without answering this one. The server may only have closed it
/// as idle, but it may also have processed the request.
/// </summary>
internal sealed class StaleConnectionException(Exception? cause = null)
    : HttpIOException(HttpRequestError.ResponseEnded, "The server closed a kept-alive connection.", cause);
