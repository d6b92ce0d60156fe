using PerfOps.Templates;

namespace PerfOps.Messaging.Contract;

/// <summary>One broker with its options. Making one checks them, and sends nothing.</summary>
internal interface IBroker
{
    Traits Traits { get; }

    /// <param name="broken">To be told, from any thread, when the link or anything opened on it stops working. It is then replaced whole.</param>
    Task<ILink> ConnectAsync(Action<string> broken, CancellationToken cancellation);
}

/// <summary>What the engine must know about how a broker, with its options, behaves.</summary>
internal sealed record Traits
{
    /// <summary>Whether every consumer of a destination gets every message.</summary>
    public bool IsBroadcast { get; init; }

    /// <summary>Whether a message for one destination reaches all of them.</summary>
    public bool SharesRoutes { get; init; }

    /// <summary>Whether consumers are meant to get only some messages, so that none can be called lost.</summary>
    public bool IsFiltered { get; init; }

    /// <summary>Whether a message is gone once it is sent to a consumer, so that one cannot be handed back.</summary>
    public bool AcksOnSend { get; init; }

    public bool CanConfirm { get; init; } = true;

    public bool CarriesHeaders { get; init; } = true;

    /// <summary>How many messages are confirmed together.</summary>
    public int Batch { get; init; } = 1;

    /// <summary>How long the broker holds each message back on purpose.</summary>
    public TimeSpan Delay { get; init; }

    public Template? Key { get; init; }
}

internal enum Ownership
{
    /// <summary>It does not exist yet, or reading it takes nothing from anybody.</summary>
    Free,

    /// <summary>It exists, and what is consumed from it is gone.</summary>
    Foreign,

    /// <summary>The protocol cannot tell.</summary>
    Unknown,
}

/// <summary>Something that was made on the broker, such as a queue or a subscription.</summary>
internal sealed record Creation(string Kind, string Name);

/// <summary>The place of one consumer among those of its destination.</summary>
internal sealed record Seat(string Destination, int Index = 0, int Of = 1);

/// <param name="Depth">Null when the broker does not say.</param>
internal sealed record QueueState(string Name, long? Depth, long? Consumers = null);

/// <summary>One connection. What its protocol cannot do throws a <see cref="PerfOpsException"/> that says so.</summary>
internal interface ILink : IAsyncDisposable
{
    /// <summary>What browsing may do to messages; null when it does nothing.</summary>
    string? BrowsingHarm => null;

    /// <summary>Changes nothing.</summary>
    Task<Ownership> InspectAsync(string destination, CancellationToken cancellation);

    /// <summary>Makes what is missing, and tells of each thing at once, so that a later failure leaves nothing behind.</summary>
    Task DeclareAsync(string destination, bool forConsuming, Action<Creation> made, CancellationToken cancellation) =>
        Task.CompletedTask;

    Task RemoveAsync(Creation creation, CancellationToken cancellation) => Task.CompletedTask;

    Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation);

    /// <summary>Returns once the broker will deliver.</summary>
    /// <returns>Ends the subscription, so that the broker has every acknowledgement and takes back the rest.</returns>
    Task<Func<Task>> SubscribeAsync(Seat seat, Intake intake, CancellationToken cancellation);

    /// <summary>Cheap enough to ask every second. Null when that is not possible.</summary>
    Task<QueueState?> StateAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<QueueState?>(null);

    Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation);

    /// <summary>Shows waiting messages, in order, until <paramref name="show"/> returns false. None is consumed.</summary>
    Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation);
}

/// <summary>Publishes to one destination, in order. It gets one call at a time.</summary>
internal interface ISender
{
    /// <summary>Returns when the client has taken the message.</summary>
    /// <returns>The broker's confirmation, which may never come; null when none was asked for.</returns>
    ValueTask<Task?> SendAsync(Message message, CancellationToken cancellation);

    /// <summary>Sends on what is held back for a batch.</summary>
    Task FlushAsync(CancellationToken cancellation) => Task.CompletedTask;
}

/// <summary>The broker answered, and did not take the message.</summary>
/// <param name="message">One of few values, since failures are grouped by it.</param>
internal sealed class RefusedException(string message) : Exception(message);
