using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>Puts a protobuf message together, field by field.</summary>
internal sealed class WireWriter
{
    private readonly ArrayBufferWriter<byte> bytes = new(64);

    public ReadOnlySpan<byte> Written => bytes.WrittenSpan;

    public void Write(int number, WireType type, ulong bits)
    {
        WriteTag(number, type);
        if (type == WireType.Varint)
        {
            WriteVarint(bits);
            return;
        }

        BinaryPrimitives.WriteUInt64LittleEndian(bytes.GetSpan(8), bits);
        bytes.Advance(type == WireType.Fixed64 ? 8 : 4);
    }

    public void Write(int number, ReadOnlySpan<byte> value)
    {
        WriteTag(number, WireType.LengthDelimited);
        WriteVarint((ulong)value.Length);
        bytes.Write(value);
    }

    public void Write(int number, string text) => Write(number, Encoding.UTF8.GetBytes(text));

    private void WriteTag(int number, WireType type) => WriteVarint(((ulong)number << 3) | (uint)type);

    private void WriteVarint(ulong value)
    {
        var span = bytes.GetSpan(10);
        var count = 0;
        for (; value >= 0x80; value >>= 7)
        {
            span[count] = (byte)(value | 0x80);
            count++;
        }

        span[count] = (byte)value;
        bytes.Advance(count + 1);
    }
}
