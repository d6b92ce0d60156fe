using System.Globalization;
using RabbitMQ.Client;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>A message's properties as text by name, and back, so that a copy is like its original.</summary>
internal static class RabbitProperties
{
    public static Dictionary<string, string> Read(IReadOnlyBasicProperties properties) =>
        new Dictionary<string, string?>
        {
            ["Persistent"] = properties.Persistent ? "true" : null,
            ["Priority"] = properties.IsPriorityPresent()
                ? properties.Priority.ToString(CultureInfo.InvariantCulture)
                : null,
            ["Timestamp"] = properties.IsTimestampPresent()
                ? properties.Timestamp.UnixTime.ToString(CultureInfo.InvariantCulture)
                : null,
            ["Expiration"] = properties.Expiration,
            ["MessageId"] = properties.MessageId,
            ["CorrelationId"] = properties.CorrelationId,
            ["ReplyTo"] = properties.ReplyTo,
            ["Type"] = properties.Type,
            ["UserId"] = properties.UserId,
            ["AppId"] = properties.AppId,
            ["ContentEncoding"] = properties.ContentEncoding,
        }
            .Where(pair => pair.Value is not null)
            .ToDictionary(pair => pair.Key, pair => pair.Value!);

    /// <param name="own">The message's own properties, which give way to those of the options.</param>
    public static BasicProperties Write(RabbitPropertyOptions options, IReadOnlyDictionary<string, string>? own)
    {
        string? Text(string name) => options.Fixed.GetValueOrDefault(name) ?? own?.GetValueOrDefault(name);
        long Number(string name) =>
            long.TryParse(Text(name), CultureInfo.InvariantCulture, out var number) ? number : 0;

        return new BasicProperties
        {
            DeliveryMode = Text("Persistent") == "true" ? DeliveryModes.Persistent : default,
            Priority = (byte)Number("Priority"),
            Timestamp = new AmqpTimestamp(
                options.StampsEach ? DateTimeOffset.UtcNow.ToUnixTimeSeconds() : Number("Timestamp")
            ),
            UserId = options.UserId,
            Expiration = Text("Expiration"),
            MessageId = Text("MessageId"),
            CorrelationId = Text("CorrelationId"),
            ReplyTo = Text("ReplyTo"),
            Type = Text("Type"),
            AppId = Text("AppId"),
            ContentEncoding = Text("ContentEncoding"),
        };
    }
}
