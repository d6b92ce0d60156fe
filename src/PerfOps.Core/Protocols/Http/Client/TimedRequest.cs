using PerfOps.Engine.Steps;

namespace PerfOps.Protocols.Http.Client;

/// <summary>A request that remembers how long the connection that was opened for it took.</summary>
internal sealed class TimedRequest(HttpMethod method, Uri uri) : HttpRequestMessage(method, uri)
{
    /// <summary>Empty when it was sent on a connection that was already open.</summary>
    public TimingPhase[] Opening { get; set; } = [];

    public long? ConnectedAt { get; set; }
}
