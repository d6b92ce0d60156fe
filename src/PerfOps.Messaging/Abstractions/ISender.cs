namespace PerfOps.Messaging.Abstractions;

/// <summary>Publishes to one destination, in order. It gets one call at a time.</summary>
internal interface ISender
{
    /// <summary>Returns when the client has taken the message.</summary>
    /// <returns>The broker's confirmation, which may never come; null when none was asked for.</returns>
    ValueTask<Task?> SendAsync(Message message, CancellationToken cancellation);

    /// <summary>Sends on what is held back for a batch.</summary>
    Task FlushAsync(CancellationToken cancellation) => Task.CompletedTask;
}
