using System.Text;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>One field of a protobuf message, as it is on the wire.</summary>
/// <param name="Bits">The value, unless it is length-delimited.</param>
internal readonly record struct WireField(int Number, WireType Type, ulong Bits, ReadOnlyMemory<byte> Bytes)
{
    public string Text => Encoding.UTF8.GetString(Bytes.Span);
}
