using System.Text;
using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>A message that was browsed or received.</summary>
public sealed class PerfMessage
{
    internal PerfMessage(string queue, long number, byte[] body, IReadOnlyDictionary<string, string> headers)
    {
        Queue = queue;
        Number = number;
        Body = body;
        Headers = headers;
    }

    public string Queue { get; }

    /// <summary>Its place among those that were read, from 1.</summary>
    public long Number { get; }

    public string? Id { get; internal init; }

    /// <summary>Its key, routing key or topic, where the protocol has one.</summary>
    public string? Key { get; internal init; }

    public string? ContentType { get; internal init; }

    public IReadOnlyDictionary<string, string> Headers { get; }

    /// <summary>On RabbitMQ, such as Persistent and CorrelationId; elsewhere null.</summary>
    public IReadOnlyDictionary<string, string>? Properties { get; internal init; }

    public byte[] Body { get; }

    public int Size => Body.Length;

    /// <summary>Null when the body is not UTF-8.</summary>
    public string? Text => System.Text.Unicode.Utf8.IsValid(Body) ? Encoding.UTF8.GetString(Body) : null;

    public override string ToString() => Text ?? NumberFormat.Plural(Size, "byte");

    /// <summary>The message as its adapter read it, from which a copy gets the types of its headers.</summary>
    internal object? Received { get; init; }
}
