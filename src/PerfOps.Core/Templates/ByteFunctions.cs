using System.Buffers.Text;
using System.Security.Cryptography;

namespace PerfOps.Templates;

/// <summary>The functions that encode, hash and sign.</summary>
internal static class ByteFunctions
{
    // The target decides which of these a request needs, however weak.
    private static readonly string[] Algorithms = ["md5", "sha1", "sha256", "sha512"];

    public static readonly TemplateFunction[] All =
    [
        TemplateFunction.OfOne("base64", value => Convert.ToBase64String(ByteValue.BytesOf(value))),
        TemplateFunction.OfOne("base64url", value => Base64Url.EncodeToString(ByteValue.BytesOf(value))),
        TemplateFunction.OfOne("base64_decode", value => Decoded(value, FromEitherBase64, "base64")),
        TemplateFunction.OfOne("hex", value => Convert.ToHexStringLower(ByteValue.BytesOf(value))),
        TemplateFunction.OfOne("hex_decode", value => Decoded(value, Convert.FromHexString, "hex")),
        .. Algorithms.Select(Hash),
        .. Algorithms.Select(Hmac),
    ];

    private static TemplateFunction Hash(string name)
    {
        var algorithm = new HashAlgorithmName(name.ToUpperInvariant());
        return TemplateFunction.OfOne(name, value => new ByteValue(
            CryptographicOperations.HashData(algorithm, ByteValue.BytesOf(value)),
            isDigest: true
        ));
    }

    private static TemplateFunction Hmac(string name)
    {
        var algorithm = new HashAlgorithmName(name.ToUpperInvariant());
        Func<ITemplateContext, object?> Bind(ValueLookup[] arguments)
        {
            var (key, message) = (arguments[0].As(ByteValue.BytesOf), arguments[1].As(ByteValue.BytesOf));
            return scope => new ByteValue(KeyedHashes.Of(algorithm, key(scope), message(scope)), isDigest: true);
        }

        var usage = $"Give the key and one message, as in {{{{hmac_{name} env.KEY (join ':' a b)}}}}";
        return new TemplateFunction($"hmac_{name}", 2, 2, usage, Bind) { TakesKey = true };
    }

    private static byte[] FromEitherBase64(string text) =>
        Base64Url.DecodeFromChars(text.Replace('+', '-').Replace('/', '_'));

    private static ByteValue Decoded(object value, Func<string, byte[]> decode, string encoding)
    {
        try
        {
            return new ByteValue(decode(Escapes.None(value)), isDigest: false);
        }
        catch (FormatException)
        {
            throw new TemplateRenderException($"The value for {encoding}_decode is not {encoding}");
        }
    }
}
