using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Signing;

/// <summary>Signs requests with AWS Signature V4, in their Authorization header. Thread-safe.</summary>
internal sealed class AwsSigner(AwsCredentials credentials)
{
    private const string Algorithm = "AWS4-HMAC-SHA256";
    private const string DateHeader = "X-Amz-Date";
    private const string TokenHeader = "X-Amz-Security-Token";
    private const string BodyHashHeader = "X-Amz-Content-SHA256";

    private static readonly string EmptyBodyHash = Hash([]);

    // A proxy or a load balancer on the way may change these.
    private static readonly HashSet<string> UnsignedHeaders = new(
        [
            "Connection",
            "Expect",
            "Keep-Alive",
            "Proxy-Authorization",
            "TE",
            "Transfer-Encoding",
            "Upgrade",
            "User-Agent",
            "X-Amzn-Trace-Id",
            "traceparent",
            "tracestate",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly bool isS3 = credentials.Service is "s3" or "s3-object-lambda" or "s3-outposts" or "s3express";
    private Moment? latest;
    private HashedBody? latestBody;

    public PreparedRequest Sign(PreparedRequest request, DateTimeOffset now)
    {
        var moment = MomentOf(now);
        var statedHash = request.Header(BodyHashHeader);
        var bodyHash = statedHash ?? HashOfBody(request.Body);
        var headers = new List<KeyValuePair<string, string>>(request.Headers.Length + 4);
        foreach (var header in request.Headers)
        {
            if (!IsReplaced(header.Key))
            {
                headers.Add(header);
            }
        }

        headers.Add(new(DateHeader, moment.Stamp));
        if (statedHash is null)
        {
            headers.Add(new(BodyHashHeader, bodyHash));
        }

        if (credentials.SessionToken is { } token)
        {
            headers.Add(new(TokenHeader, token));
        }

        var signed = SignedHeaders(request, headers);
        var names = string.Join(';', signed.Select(header => header.Key));
        var canonical = new StringBuilder(512).Append(request.Method).Append('\n');
        AwsCanonicalUrl.Append(canonical, request.PathAndQuery, isS3);
        foreach (var (name, value) in signed)
        {
            canonical.Append('\n').Append(name).Append(':').Append(value);
        }

        canonical.Append("\n\n").Append(names).Append('\n').Append(bodyHash);
        var toSign = moment.SignedStart + Hash(Encoding.UTF8.GetBytes(canonical.ToString()));
        var signature = Convert.ToHexStringLower(Hmac(moment.Key, toSign));
        headers.Add(new("Authorization", $"{moment.HeaderStart}{names}, Signature={signature}"));
        return request with { Headers = [.. headers] };
    }

    private static List<KeyValuePair<string, string>> SignedHeaders(
        PreparedRequest request,
        List<KeyValuePair<string, string>> headers
    )
    {
        var signed = new List<KeyValuePair<string, string>>(headers.Count + 1)
        {
            new("host", request.StatedHost ?? request.Origin.Authority),
        };
        foreach (var (name, value) in headers)
        {
            if (!UnsignedHeaders.Contains(name))
            {
                signed.Add(new(name.ToLowerInvariant(), WithSingleSpaces(value)));
            }
        }

        signed.Sort((one, other) => string.CompareOrdinal(one.Key, other.Key));
        return signed;
    }

    private static string WithSingleSpaces(string value) =>
        value.AsSpan().ContainsAny(' ', '\t')
            ? string.Join(' ', value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            : value;

    private static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private static byte[] Hmac(byte[] key, string text) =>
        KeyedHashes.Of(HashAlgorithmName.SHA256, key, Encoding.UTF8.GetBytes(text));

    private bool IsReplaced(string header) =>
        header.Equals(DateHeader, StringComparison.OrdinalIgnoreCase)
        || (credentials.SessionToken is not null && header.Equals(TokenHeader, StringComparison.OrdinalIgnoreCase));

    // A constant body is the same array in every request, so a large upload is hashed once.
    private string HashOfBody(byte[]? body)
    {
        if (body is null)
        {
            return EmptyBodyHash;
        }

        var known = latestBody;
        if (!ReferenceEquals(known?.Body, body))
        {
            known = new HashedBody(body, Hash(body));
            latestBody = known;
        }

        return known.Hash;
    }

    private Moment MomentOf(DateTimeOffset now)
    {
        var second = now.ToUnixTimeSeconds();
        if (latest is { } known && known.Second == second)
        {
            return known;
        }

        var stamp = now.UtcDateTime.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture);
        string[] scope = [stamp[..8], credentials.Region, credentials.Service, "aws4_request"];
        var moment = new Moment(
            second,
            stamp,
            Key: scope.Aggregate(Encoding.UTF8.GetBytes("AWS4" + credentials.SecretAccessKey), Hmac),
            SignedStart: $"{Algorithm}\n{stamp}\n{string.Join('/', scope)}\n",
            HeaderStart: $"{Algorithm} Credential={credentials.AccessKeyId}/{string.Join('/', scope)}, SignedHeaders="
        );
        latest = moment;
        return moment;
    }

    /// <summary>What all the signatures of one second share.</summary>
    private sealed record Moment(long Second, string Stamp, byte[] Key, string SignedStart, string HeaderStart);

    private sealed record HashedBody(byte[] Body, string Hash);
}
