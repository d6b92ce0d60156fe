namespace PerfOps.Messaging.Abstractions;

/// <summary>The body of a message that was delivered is good only until it has been taken.</summary>
internal sealed record Message(
    ReadOnlyMemory<byte> Body,
    IReadOnlyDictionary<string, string>? Headers = null,
    string? ContentType = null
)
{
    public string? Key { get; init; }

    public string? Id { get; init; }

    /// <summary>The protocol's own fields by our names for them, where an adapter reads and writes those.</summary>
    public IReadOnlyDictionary<string, string>? Properties { get; init; }

    /// <summary>
    /// Its headers as they were received, with their types and repeats. Only kept for a message taken by hand.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, object?>>? TypedHeaders { get; init; }

    /// <summary>
    /// The client's own message, from which a sender of the same protocol copies what has no field here.
    /// </summary>
    public object? Original { get; init; }

    /// <summary>The partition, within which alone order is promised.</summary>
    public int Lane { get; init; }

    public IEnumerable<KeyValuePair<string, object?>> HeadersToSend() =>
        TypedHeaders ?? Headers?.Select(pair => new KeyValuePair<string, object?>(pair.Key, pair.Value)) ?? [];
}
