namespace PerfOps.Messaging.Abstractions;

/// <summary>One broker with its options. Making one checks them, and sends nothing.</summary>
internal interface IBroker
{
    BrokerCapabilities Capabilities { get; }

    /// <param name="host">The one of the URL's hosts whose turn it is.</param>
    /// <param name="broken">
    /// To be told, from any thread, when the link or anything opened on it stops working. It is then replaced whole.
    /// </param>
    Task<IBrokerConnection> ConnectAsync(BrokerHost host, Action<string> broken, CancellationToken cancellation);
}
