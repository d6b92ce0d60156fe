using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>
/// Decodes a protobuf message as JSON, by protobuf's own mapping. Fields that have their default value are written
/// too, so that a condition can ask for 0 or false.
/// </summary>
internal sealed class ProtoToJson
{
    private const int MaxDepth = 30;

    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private int valueCount;

    /// <exception cref="InvalidDataException">
    /// The bytes are no message of this type, or one of too many values.
    /// </exception>
    public static string Decode(ProtoMessage type, ReadOnlyMemory<byte> message) =>
        new ProtoToJson().Decode(type, message, depth: 0)?.ToJsonString(Readable) ?? "null";

    private JsonNode? Decode(ProtoMessage type, ReadOnlyMemory<byte> message, int depth)
    {
        if (depth > MaxDepth)
        {
            throw new InvalidDataException($"The message is nested more than {MaxDepth} deep.");
        }

        var values = WireReader.Fields(message).ToLookup(value => value.Number);
        if (type.IsWrapper)
        {
            return FieldToJson(type.Fields[0], values, depth);
        }

        WireField Last(int number) => values[number].LastOrDefault();
        return type.WellKnownName switch
        {
            "Timestamp" => TimeJson.FormatTimestamp((long)Last(1).Bits, (int)Last(2).Bits),
            "Duration" => TimeJson.FormatDuration((long)Last(1).Bits, (int)Last(2).Bits),
            "FieldMask" => string.Join(',', values[1].Select(path => ProtoField.CamelCase(path.Text))),
            "Any" => AnyToJson(type, Last(1).Text, Last(2).Bytes, depth),
            "Value" => type.Fields.Find(field => field.Number > 1 && values.Contains(field.Number)) is { } kind
                ? FieldToJson(kind, values, depth)
                : null,
            _ => new JsonObject(
                type.Fields.Where(field =>
                        field.Kind != FieldKind.Group
                        && (field.IsRepeated || !field.HasPresence || values.Contains(field.Number))
                    )
                    .Select(field => KeyValuePair.Create(field.JsonName, FieldToJson(field, values, depth)))
            ),
        };
    }

    private JsonNode? FieldToJson(ProtoField field, ILookup<int, WireField> values, int depth)
    {
        var own = values[field.Number];
        if (!field.IsRepeated)
        {
            return ValueToJson(
                field,
                own.LastOrDefault(new WireField(field.Number, field.WireType, 0, default)),
                depth
            );
        }

        if (!field.IsMap)
        {
            var items = own.SelectMany(value =>
                value.Type == WireType.LengthDelimited && value.Type != field.WireType
                    ? WireReader.Unpack(value, field.WireType)
                    : [value]
            );
            return new JsonArray([.. items.Select(item => ValueToJson(field, item, depth))]);
        }

        var map = new JsonObject();
        foreach (var entry in own.Select(value => WireReader.Fields(value.Bytes).ToLookup(part => part.Number)))
        {
            var key = FieldToJson(field.Message!.Fields[0], entry, depth)!.ToString();
            map[key] = FieldToJson(field.Message.Fields[1], entry, depth);
        }

        return map;
    }

    private JsonNode? ValueToJson(ProtoField field, WireField value, int depth)
    {
        valueCount++;
        WireReader.RefuseTooMany(valueCount);
        if (value.Type != field.WireType)
        {
            throw new InvalidDataException($"The field '{field.JsonName}' has another type than the .proto file says.");
        }

        return field.Kind switch
        {
            FieldKind.Message => Decode(field.Message!, value.Bytes, depth + 1),
            FieldKind.String => value.Text,
            FieldKind.Bytes => Convert.ToBase64String(value.Bytes.Span),
            _ => ScalarJson.ToJson(field, value.Bits),
        };
    }

    private JsonObject AnyToJson(ProtoMessage any, string typeUrl, ReadOnlyMemory<byte> message, int depth)
    {
        var type = any.Resolve(typeUrl);
        var inner = type is null ? Convert.ToBase64String(message.Span) : Decode(type, message, depth + 1);
        var json = type is { HasOwnJson: false } ? inner!.AsObject() : new JsonObject { ["value"] = inner };
        json.Insert(0, "@type", typeUrl);
        return json;
    }
}
