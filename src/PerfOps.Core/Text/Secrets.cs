using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>
/// The second line of defence for secrets. The first is that results never hold headers, bodies or queries; this
/// class cleans the text that others write, such as an exception that quotes a server's reply.
/// </summary>
internal sealed partial class Secrets(IEnumerable<string> values)
{
    public const string Mask = "***";

    // Masking a value such as "1" would only garble messages.
    private const int MinMaskedLength = 4;

    private readonly string[] values =
    [
        .. values
            .SelectMany(value => new[] { value, Uri.EscapeDataString(value), Uri.UnescapeDataString(value) })
            .Where(value => value.Length >= MinMaskedLength)
            .Distinct()
            .OrderByDescending(value => value.Length),
    ];

    /// <summary>Whether a header, query or JSON key of this name is likely to hold a credential.</summary>
    public static bool IsSecretName(string name) =>
        SecretName().IsMatch(WordBreak().Replace(name, " ").ToLowerInvariant());

    /// <summary>A URL, even a malformed one, without its user, password, query and fragment.</summary>
    public static string SafeUrl(string url)
    {
        url = UserInfo().Replace(url, "${scheme}");
        return MaskTokens(url.IndexOfAny(['?', '#', ';']) is var cut and >= 0 ? url[..cut] : url);
    }

    /// <summary>Masks the parts of a path that look like a generated key or a signed token.</summary>
    public static string MaskTokens(string path) => PathToken().Replace(path, Mask);

    /// <summary>
    /// A name from another tool's file, which may be or hold a URL, with the secrets of that left out.
    /// </summary>
    public static string SafeName(string name) =>
        QueryValue()
            .Replace(
                InnerUrl()
                    .Replace(InnerCredential().Replace(InnerUserInfo().Replace(name, ""), Mask), url =>
                        MaskTokens(url.Value)
                    ),
                match => IsSecretName(match.Groups[1].Value) ? $"{match.Groups[1].Value}={Mask}" : match.Value
            );

    public Secrets With(IEnumerable<string> more) => new(values.Concat(more));

    public string Redact(string text) =>
        values.Aggregate(text, (cleaned, value) => cleaned.Replace(value, Mask, StringComparison.Ordinal));

    [GeneratedRegex(@"(?<=^|\s|:)/[^\s?]*")]
    private static partial Regex InnerUrl();

    // As in a command line for curl.
    [GeneratedRegex(
        @"(?<=(authorization|cookie|api-?key|token): *)[^'""]+|(?<=\s(-u|--user|--password|--token)[ =])\S*[:\d]\S*",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex InnerCredential();

    [GeneratedRegex(@"(?<=://)[^/?#@\s]*@")]
    private static partial Regex InnerUserInfo();

    [GeneratedRegex(@"(?<=[?&;])([\w-]+)=[^&\s]*")]
    private static partial Regex QueryValue();

    // Whole words, so that "keyword" and "author" are none.
    [GeneratedRegex(
        @"\b(auth|authorization|pass|pwd|key|sig|signature|session|sid|jwt|otp|pin)\b|^code$"
            + @"|(cookie|token|secret|password|passwd|passphrase|apikey|sessionid|credential)s?\b"
    )]
    private static partial Regex SecretName();

    [GeneratedRegex("[^A-Za-z]+|(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();

    // Greedy, since a password that was not escaped may hold '/', '#' or '@'.
    [GeneratedRegex(@"^(?>(?<scheme>\s*[A-Za-z]+:/+)?)([^/?#@]*|[^/?#@:]*:(?![0-9]+[/?#]).*)@")]
    private static partial Regex UserInfo();

    [GeneratedRegex(
        @"(?<=[^/]/|^/)(eyJ[\w.-]{10,}|(?=[^/]*[0-9])(?=[^/]*[A-Za-z])[^/{}]*[A-Za-z0-9]{20}[^/{}]*)(?=/|$)"
    )]
    private static partial Regex PathToken();
}
