using System.Buffers.Binary;
using PerfOps.Text;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>Takes a protobuf message apart, without knowing its type.</summary>
internal static class WireReader
{
    // A value of one byte takes about a hundred once it is decoded.
    private const int MaxValues = 250_000;

    public static void RefuseTooMany(int valueCount)
    {
        if (valueCount > MaxValues)
        {
            throw new InvalidDataException(
                $"The message has over {NumberFormat.Count(MaxValues)} values, which is too many to check."
            );
        }
    }

    /// <exception cref="InvalidDataException">The bytes are no message.</exception>
    public static List<WireField> Fields(ReadOnlyMemory<byte> message)
    {
        var fields = new List<WireField>();
        while (!message.IsEmpty)
        {
            var tag = ReadVarint(ref message);
            fields.Add(ReadValue((int)(tag >> 3), (WireType)(tag & 7), ref message));
            RefuseTooMany(fields.Count);
        }

        return fields;
    }

    /// <summary>The values of a repeated number that were packed into one field.</summary>
    public static List<WireField> Unpack(WireField packed, WireType type)
    {
        var values = new List<WireField>();
        var rest = packed.Bytes;
        while (!rest.IsEmpty)
        {
            values.Add(ReadValue(packed.Number, type, ref rest));
            RefuseTooMany(values.Count);
        }

        return values;
    }

    private static WireField ReadValue(int number, WireType type, ref ReadOnlyMemory<byte> rest) =>
        type switch
        {
            WireType.Varint => new(number, type, ReadVarint(ref rest), default),
            WireType.Fixed64 => new(
                number,
                type,
                BinaryPrimitives.ReadUInt64LittleEndian(Take(8, ref rest).Span),
                default
            ),
            WireType.Fixed32 => new(
                number,
                type,
                BinaryPrimitives.ReadUInt32LittleEndian(Take(4, ref rest).Span),
                default
            ),
            WireType.LengthDelimited => new(number, type, 0, Take(ReadVarint(ref rest), ref rest)),
            _ => throw Damaged(),
        };

    private static ulong ReadVarint(ref ReadOnlyMemory<byte> rest)
    {
        ulong value = 0;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Take(1, ref rest).Span[0];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw Damaged();
    }

    private static ReadOnlyMemory<byte> Take(ulong count, ref ReadOnlyMemory<byte> rest)
    {
        var taken = count <= (ulong)rest.Length ? rest[..(int)count] : throw Damaged();
        rest = rest[taken.Length..];
        return taken;
    }

    private static InvalidDataException Damaged() => new("The message is not valid protobuf.");
}
