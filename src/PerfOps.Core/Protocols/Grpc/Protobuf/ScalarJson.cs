using System.Globalization;
using System.Text.Json.Nodes;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>Converts the numbers, flags and enums of protobuf from and to their JSON.</summary>
internal static class ScalarJson
{
    /// <summary>The bits that go on the wire. A number may be given as text, as a feed gives it.</summary>
    /// <returns>Null when the value does not fit the field.</returns>
    public static ulong? ToBits(ProtoField field, string text) =>
        field.Kind switch
        {
            FieldKind.Bool => bool.TryParse(text, out var flag) ? (flag ? 1UL : 0UL) : null,
            FieldKind.Double => Real(text) is { } real ? BitConverter.DoubleToUInt64Bits(real) : null,
            FieldKind.Float => Real(text) is { } real ? BitConverter.SingleToUInt32Bits((float)real) : null,
            FieldKind.Enum => (ulong?)(EnumNumber(field, text) ?? Whole<int>(text)),
            FieldKind.Int32 or FieldKind.SFixed32 => (ulong?)Whole<int>(text),
            FieldKind.Int64 or FieldKind.SFixed64 => (ulong?)Whole<long>(text),
            FieldKind.UInt32 or FieldKind.Fixed32 => Whole<uint>(text),
            FieldKind.UInt64 or FieldKind.Fixed64 => Whole<ulong>(text),
            FieldKind.SInt32 => ZigZag(Whole<int>(text)),
            FieldKind.SInt64 => ZigZag(Whole<long>(text)),
            _ => null,
        };

    /// <summary>A number of 64 bits is written as text, as protobuf's JSON has it.</summary>
    public static JsonNode ToJson(ProtoField field, ulong bits) =>
        field.Kind switch
        {
            FieldKind.Bool => bits != 0,
            FieldKind.Double => RealToJson(BitConverter.UInt64BitsToDouble(bits)),
            FieldKind.Float => BitConverter.UInt32BitsToSingle((uint)bits) is var single && float.IsFinite(single)
                ? single
                : RealToJson(single),
            FieldKind.Enum => field.EnumValues.FirstOrDefault(value => value.Number == (int)bits).Name
                ?? (JsonNode)(int)bits,
            FieldKind.Int32 or FieldKind.SFixed32 => (int)bits,
            FieldKind.UInt32 or FieldKind.Fixed32 => (uint)bits,
            FieldKind.SInt32 => (int)UnZigZag(bits),
            FieldKind.SInt64 => UnZigZag(bits).ToString(CultureInfo.InvariantCulture),
            FieldKind.UInt64 or FieldKind.Fixed64 => bits.ToString(CultureInfo.InvariantCulture),
            _ => ((long)bits).ToString(CultureInfo.InvariantCulture),
        };

    private static JsonNode RealToJson(double real) =>
        double.IsFinite(real) ? real : (JsonNode)real.ToString(CultureInfo.InvariantCulture);

    private static double? Real(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) ? real : null;

    private static TWhole? Whole<TWhole>(string text)
        where TWhole : struct, System.Numerics.IBinaryInteger<TWhole> =>
        TWhole.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var whole) ? whole : null;

    private static int? EnumNumber(ProtoField field, string text) =>
        field.EnumValues.FirstOrDefault(value => value.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
            is { Name: not null } found
            ? found.Number
            : null;

    private static ulong? ZigZag(long? value) => (ulong?)((value << 1) ^ (value >> 63));

    private static long UnZigZag(ulong bits) => (long)(bits >> 1) ^ -(long)(bits & 1);
}
