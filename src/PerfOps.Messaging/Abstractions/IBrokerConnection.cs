namespace PerfOps.Messaging.Abstractions;

/// <summary>One connection. What its protocol cannot do throws a <see cref="PerfOpsException"/> that says so.</summary>
internal interface IBrokerConnection : IAsyncDisposable
{
    /// <summary>Fails if the broker can tell that there is no such destination. Changes nothing.</summary>
    Task RequireAsync(string destination, CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Null when there is no such queue, or the broker is no RabbitMQ. Changes nothing.</summary>
    Task<QueueTraits?> TraitsAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<QueueTraits?>(null);

    /// <summary>Changes nothing.</summary>
    Task<Ownership> InspectAsync(string destination, CancellationToken cancellation);

    /// <summary>
    /// Makes what is missing, and tells of each thing at once, so that a later failure leaves nothing behind.
    /// </summary>
    Task DeclareAsync(
        string destination,
        bool forConsuming,
        Action<CreatedResource> made,
        CancellationToken cancellation
    ) => Task.CompletedTask;

    Task RemoveAsync(CreatedResource created, CancellationToken cancellation) => Task.CompletedTask;

    Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation);

    /// <summary>Returns once the broker will deliver.</summary>
    /// <returns>Ends the subscription, so that the broker has every acknowledgement and takes back the rest.</returns>
    Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    );

    /// <summary>Cheap enough to ask every second. Null when that is not possible.</summary>
    Task<QueueState?> StateAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<QueueState?>(null);

    Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation);

    /// <summary>
    /// Shows waiting messages, in order, until <paramref name="show"/> returns false. None is consumed.
    /// </summary>
    Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation);
}
