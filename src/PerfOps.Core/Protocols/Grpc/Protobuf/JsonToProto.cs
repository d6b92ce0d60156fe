using System.Buffers.Text;
using System.Text.Json;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>
/// Encodes JSON as a protobuf message, by protobuf's own mapping. Its errors name a field and never a value.
/// </summary>
internal static class JsonToProto
{
    /// <summary>
    /// Stands for a placeholder's value when a message is checked before the run. Any field takes it.
    /// </summary>
    public const string Unknown = "\uE000";

    /// <exception cref="TemplateRenderException">The JSON does not fit the type.</exception>
    public static WireWriter Encode(ProtoMessage type, byte[] json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return Encode(type, document.RootElement);
        }
        catch (JsonException)
        {
            throw new TemplateRenderException("The message is not JSON");
        }
    }

    private static WireWriter Encode(ProtoMessage type, JsonElement json)
    {
        var message = new WireWriter();
        if (IsUnknown(json))
        {
            return message;
        }

        if (!type.HasOwnJson)
        {
            WriteMembers(message, type, json, skipped: null);
        }
        else if (type.IsWrapper)
        {
            WriteField(message, type.Fields[0], json);
        }
        else
        {
            WriteWellKnown(message, type, json);
        }

        return message;
    }

    private static bool IsUnknown(JsonElement json) =>
        json.ValueKind == JsonValueKind.String && json.GetString()!.Contains(Unknown, StringComparison.Ordinal);

    private static void WriteMembers(WireWriter message, ProtoMessage type, JsonElement json, string? skipped)
    {
        Require(json.ValueKind == JsonValueKind.Object, $"A {type.Name} must be a table");
        HashSet<int>? oneOfs = null;
        foreach (var member in json.EnumerateObject())
        {
            var key = member.Name;
            if (key == skipped || key.Contains(Unknown, StringComparison.Ordinal))
            {
                continue;
            }

            var field = type.Find(key) ?? throw NoSuchField(type, key);
            if (member.Value.ValueKind == JsonValueKind.Null && field.Message?.WellKnownName != "Value")
            {
                continue;
            }

            if (field.OneOf is { } oneOf)
            {
                oneOfs ??= [];
                Require(oneOfs.Add(oneOf), $"'{field.JsonName}' excludes another field that is given");
            }

            WriteField(message, field, member.Value);
        }
    }

    private static void WriteField(WireWriter message, ProtoField field, JsonElement json)
    {
        if (IsUnknown(json))
        {
            return;
        }

        if (field.IsMap)
        {
            Require(json.ValueKind == JsonValueKind.Object, $"'{field.JsonName}' must be a table");
            foreach (
                var member in json.EnumerateObject()
                    .Where(member => !member.Name.Contains(Unknown, StringComparison.Ordinal))
            )
            {
                var entry = new WireWriter();
                WriteScalar(entry, field.Message!.Fields[0], member.Name);
                WriteValue(entry, field.Message.Fields[1], member.Value);
                message.Write(field.Number, entry.Written);
            }
        }
        else if (field.IsRepeated && json.ValueKind == JsonValueKind.Array)
        {
            foreach (var item in json.EnumerateArray())
            {
                WriteValue(message, field, item);
            }
        }
        else
        {
            // A single value is a list of one, as it is in PowerShell.
            WriteValue(message, field, json);
        }
    }

    private static void WriteValue(WireWriter message, ProtoField field, JsonElement json)
    {
        if (field.Kind == FieldKind.Message)
        {
            message.Write(field.Number, Encode(field.Message!, json).Written);
        }
        else if (json.ValueKind is JsonValueKind.Object or JsonValueKind.Array or JsonValueKind.Null)
        {
            throw Misfit(field);
        }
        else if (!IsUnknown(json))
        {
            WriteScalar(message, field, json.ValueKind == JsonValueKind.String ? json.GetString()! : json.GetRawText());
        }
    }

    private static void WriteScalar(WireWriter message, ProtoField field, string text)
    {
        if (field.Kind == FieldKind.String)
        {
            message.Write(field.Number, text);
        }
        else if (field.Kind == FieldKind.Bytes)
        {
            var urlSafe = text.Replace('+', '-').Replace('/', '_');
            message.Write(
                field.Number,
                Base64Url.IsValid(urlSafe) ? Base64Url.DecodeFromChars(urlSafe) : throw Misfit(field)
            );
        }
        else
        {
            message.Write(field.Number, field.WireType, ScalarJson.ToBits(field, text) ?? throw Misfit(field));
        }
    }

    private static void WriteWellKnown(WireWriter message, ProtoMessage type, JsonElement json)
    {
        switch (type.WellKnownName)
        {
            case "Timestamp":
                WriteTime(
                    message,
                    TimeJson.ParseTimestamp(json.ToString()),
                    "A Timestamp must be like 2030-01-31T12:00:00Z"
                );
                break;
            case "Duration":
                WriteTime(message, TimeJson.ParseDuration(json.ToString()), "A Duration must be in seconds, like 1.5s");
                break;
            case "FieldMask":
                Require(json.ValueKind == JsonValueKind.String, "A FieldMask must be names parted by commas");
                foreach (
                    var path in json.GetString()!
                        .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                )
                {
                    message.Write(
                        1,
                        string.Join('.', path.Split('.').Select(JsonNamingPolicy.SnakeCaseLower.ConvertName))
                    );
                }

                break;
            case "Any":
                WriteAny(message, type, json);
                break;
            default:
                WriteDynamicValue(message, type, json);
                break;
        }
    }

    private static void WriteTime(WireWriter message, (long Seconds, int Nanoseconds)? time, string problem)
    {
        var (seconds, nanoseconds) = time ?? throw new TemplateRenderException(problem);
        message.Write(1, WireType.Varint, (ulong)seconds);
        message.Write(2, WireType.Varint, (ulong)nanoseconds);
    }

    private static void WriteAny(WireWriter message, ProtoMessage any, JsonElement json)
    {
        var url =
            json.ValueKind == JsonValueKind.Object && json.TryGetProperty("@type", out var stated)
                ? stated.ToString()
                : "";
        var type = any.Resolve(url)
            ?? throw new TemplateRenderException("An Any needs the @type of a declared message");
        var inner = new WireWriter();
        if (type.HasOwnJson && json.TryGetProperty("value", out var value))
        {
            inner = Encode(type, value);
        }
        else
        {
            WriteMembers(inner, type, json, skipped: "@type");
        }

        message.Write(1, url);
        message.Write(2, inner.Written);
    }

    // A Value has a field for each kind of JSON.
    private static void WriteDynamicValue(WireWriter message, ProtoMessage type, JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.Null)
        {
            message.Write(1, WireType.Varint, 0);
            return;
        }

        var number = json.ValueKind switch
        {
            JsonValueKind.Number => 2,
            JsonValueKind.String => 3,
            JsonValueKind.Object => 5,
            JsonValueKind.Array => 6,
            _ => 4,
        };
        WriteValue(message, type.Fields.Single(field => field.Number == number), json);
    }

    private static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw new TemplateRenderException(problem);
        }
    }

    private static TemplateRenderException NoSuchField(ProtoMessage type, string key)
    {
        var advice =
            type.Fields.Count == 0 ? "It has none" : Suggestion.For(key, type.Fields.Select(field => field.JsonName));
        return new($"{type.Name} has no field '{key}'. {advice.TrimEnd('.')}");
    }

    private static TemplateRenderException Misfit(ProtoField field) =>
        new(
            field.Kind switch
            {
                FieldKind.Enum =>
                    $"'{field.JsonName}' must be one of {string.Join(", ", field.EnumValues.Select(one => one.Name))}",
                FieldKind.Bytes => $"'{field.JsonName}' must be Base64",
                _ => $"'{field.JsonName}' must be of the type {field.Kind.ToString().ToLowerInvariant()}",
            }
        );
}
