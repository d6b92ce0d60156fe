using System.Text;

namespace PerfOps.Templates;

/// <summary>Bytes that a function has made. Other functions take them as they are.</summary>
/// <param name="isDigest">Whether they are written as hex, and not as the UTF-8 text that they hold.</param>
internal sealed class ByteValue(byte[] bytes, bool isDigest)
{
    /// <summary>Any value as bytes. Text is UTF-8.</summary>
    public static byte[] BytesOf(object value) =>
        value switch
        {
            ByteValue own => own.Bytes,
            byte[] raw => [.. raw],
            _ => Encoding.UTF8.GetBytes(Escapes.None(value)),
        };

    private byte[] Bytes => bytes;

    public override string ToString() => isDigest ? Convert.ToHexStringLower(bytes) : Encoding.UTF8.GetString(bytes);
}
