using System.Globalization;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>The properties that the options give every message, as text by name.</summary>
internal sealed class RabbitPropertyOptions
{
    private static readonly string[] Texts =
    [
        "MessageId",
        "CorrelationId",
        "ReplyTo",
        "Type",
        "AppId",
        "ContentEncoding",
    ];

    public Dictionary<string, string> Fixed { get; } = [];

    /// <summary>Those whose placeholders are filled in for each message.</summary>
    public Dictionary<string, Template> Varying { get; } = [];

    /// <summary>Whether each message's timestamp is the moment at which it is sent.</summary>
    public bool StampsEach { get; private set; }

    /// <summary>The broker checks it against the connection's user, so a copy never takes its original's.</summary>
    public string? UserId { get; private set; }

    public static RabbitPropertyOptions Read(Fields options, BrokerSettings settings)
    {
        var properties = new RabbitPropertyOptions();
        if (options["Persistent"] is { } persistent)
        {
            properties.Fixed["Persistent"] = persistent.Boolean() ? "true" : "false";
        }

        if (options["Properties"]?.Map(["Priority", "Expiration", "Timestamp", "UserId", .. Texts]) is { } stated)
        {
            properties.ReadTexts(stated, settings);
            properties.ReadNumbers(stated);
            properties.ReadTimestamp(stated["Timestamp"], settings);
            properties.ReadUserId(stated["UserId"], settings);
        }

        return properties;
    }

    private void ReadTexts(Fields stated, BrokerSettings settings)
    {
        foreach (var name in Texts)
        {
            var template = settings.Template(stated[name]);
            if (template?.Constant is { } text)
            {
                Fixed[name] = text;
            }
            else if (template is not null)
            {
                Varying[name] = template;
            }
        }
    }

    private void ReadNumbers(Fields stated)
    {
        if (stated["Priority"] is { } priority)
        {
            Fixed["Priority"] = priority.Whole(0, 255).ToString(CultureInfo.InvariantCulture);
        }

        if (stated["Expiration"] is { } expiration)
        {
            Fixed["Expiration"] = expiration.Duration().TotalMilliseconds.ToString("0", CultureInfo.InvariantCulture);
        }
    }

    private void ReadTimestamp(Field? field, BrokerSettings settings)
    {
        var text = settings.Fixed(field)?.Trim();
        StampsEach = "now".Equals(text, StringComparison.OrdinalIgnoreCase);
        if (text is null || StampsEach)
        {
            return;
        }

        var seconds = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var stated)
            ? stated
            : AmqpTimestamps.Parse(text)?.ToUnixTimeSeconds();
        Fixed["Timestamp"] =
            seconds > 0
                ? seconds.Value.ToString(CultureInfo.InvariantCulture)
                : throw field!.Error(
                    $"expected now, a moment such as {AmqpTimestamps.Example}, or the seconds since 1970."
                );
    }

    private void ReadUserId(Field? field, BrokerSettings settings)
    {
        UserId = settings.Fixed(field);
        if (UserId is not null && settings.Token is null && UserId != (settings.User ?? "guest"))
        {
            const string Problem =
                "this is not the user who signs in. RabbitMQ refuses such messages, unless that user has the tag "
                + "'impersonator'.";
            settings.Context.Diagnostics.Warn(field!.Error(Problem).Message);
        }
    }
}
