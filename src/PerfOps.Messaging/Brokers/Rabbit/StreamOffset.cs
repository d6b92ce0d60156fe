using PerfOps.Parsing;
using PerfOps.Text;
using RabbitMQ.Client;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>Where a reader of a stream starts.</summary>
/// <param name="Start">A name, a position, a moment, or a time before the reader subscribes.</param>
internal sealed record StreamOffset(object Start)
{
    private static readonly string[] Names = ["first", "last", "next"];

    public static StreamOffset Read(Field? field, BrokerSettings settings)
    {
        if (field is null)
        {
            return new(settings.StartsAtFirst(null) ? "first" : "next");
        }

        // PowerShell makes the number 30 of an unquoted 30s.
        var typed = (field.Node as ScalarNode)?.Literal?.Invoke();
        var text = typed is not null && Durations.Parse(typed) is not null ? typed : settings.Fixed(field)!.Trim();
        if (Numbers.Finite(text) is not null)
        {
            return new((field with { Node = new ScalarNode(field.At, ScalarKind.Number, text) }).Whole(0, 1L << 53));
        }

        return new(
            Array.Find(Names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? (object?)AmqpTimestamps.Parse(text)
                ?? Durations.Parse(text)
                ?? throw field.Error(
                    $"expected first, last, next, a number, a moment such as {AmqpTimestamps.Example}, "
                        + "or a time ago such as 10m."
                )
        );
    }

    /// <summary>The value of the consumer's argument <c>x-stream-offset</c>.</summary>
    public object ToArgument() =>
        Start switch
        {
            DateTimeOffset moment => new AmqpTimestamp(moment.ToUnixTimeSeconds()),
            TimeSpan ago => new AmqpTimestamp((DateTimeOffset.UtcNow - ago).ToUnixTimeSeconds()),
            _ => Start,
        };
}
