using System.Buffers.Text;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>
/// Masks the secrets in requests and replies that are to be shown. It finds them by their place, such as a header or a
/// JSON key, and from then on masks those values wherever else they stand. So whatever belongs together is first shown
/// to <see cref="Learn"/>.
/// </summary>
/// <param name="known">The secrets that the plan states.</param>
internal sealed partial class SecretMask(Secrets known)
{
    private const int MinMaskedDigits = 3;

    private readonly HashSet<string> learned = [];
    private Secrets? all;

    /// <summary>Notes the secrets in some headers and texts.</summary>
    public void Learn(IEnumerable<KeyValuePair<string, string>> named, params IEnumerable<string?> texts)
    {
        foreach (var (name, value) in named)
        {
            MaskByName(name, value);
        }

        foreach (var text in texts.OfType<string>())
        {
            MaskByPlace(text);
        }
    }

    /// <summary>Notes values that are known to be secrets.</summary>
    public void Keep(IEnumerable<string> secrets)
    {
        foreach (var secret in secrets)
        {
            Hide(secret);
        }
    }

    /// <summary>A header or a variable.</summary>
    public string Named(string name, string value) => Redact(MaskByName(name, value));

    /// <summary>An address, or a body of any kind.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public string? Text(string? text) => text is null ? null : Redact(MaskByPlace(text));

    private string Redact(string text)
    {
        all ??= known.With(learned);
        return all.Redact(text);
    }

    private string Hide(string secret)
    {
        if (secret != Secrets.Mask && learned.Add(secret))
        {
            all = null;
        }

        return Secrets.Mask;
    }

    private string MaskByName(string name, string value)
    {
        if (name.EndsWith("Cookie", StringComparison.OrdinalIgnoreCase) && value.Contains('='))
        {
            var isSet = name.Equals("Set-Cookie", StringComparison.OrdinalIgnoreCase);
            return CookiePair().Replace(value, match => MaskValue(match, SecretNames.IsSecretCookie), isSet ? 1 : -1);
        }

        if (value.Length == 0 || !SecretNames.IsSecret(name, value))
        {
            return MaskByPlace(value);
        }

        if (
            !name.EndsWith("Authorization", StringComparison.OrdinalIgnoreCase)
            || value.Split(' ', 2) is not [var scheme, var rest]
        )
        {
            return Hide(value);
        }

        if (scheme == "Basic" && Base64.IsValid(rest))
        {
            Hide(Encoding.UTF8.GetString(Convert.FromBase64String(rest)).Split(':', 2)[^1]);
        }

        return $"{scheme} {Hide(rest)}";
    }

    private string MaskByPlace(string text)
    {
        // A number under a name such as "session" or "pass" is more often a count than a secret.
        static bool IsSecretValue(string name, string value) =>
            SecretNames.IsSecret(name, value) && !(value.Length < MinMaskedDigits && value.All(char.IsDigit));

        Regex[] places = [JsonMember(), QuotedArgument(), FormField(), HtmlField(), XmlElement(), MultipartField()];
        foreach (var place in places)
        {
            text = place.Replace(text, match => MaskValue(match, IsSecretValue));
        }

        return BareToken().Replace(text, match => Hide(match.Value));
    }

    private string MaskValue(Match match, Func<string, string, bool> isSecret)
    {
        var value = match.Groups["value"];
        if (value.Length == 0 || !isSecret(Uri.UnescapeDataString(match.Groups["name"].Value), value.Value))
        {
            return match.Value;
        }

        var start = value.Index - match.Index;
        return match.Value[..start] + Hide(value.Value) + match.Value[(start + value.Length)..];
    }

    [GeneratedRegex("(?<name>[^=; ]{1,200})=(?<value>[^;]*)")]
    private static partial Regex CookiePair();

    // The closing quote may be missing, since only the start of a body is kept.
    [GeneratedRegex(@"""(?<name>[^""\\]{1,80})""\s*:\s*(""(?<value>(\\.|[^""\\])*)|(?<value>[0-9]+))")]
    private static partial Regex JsonMember();

    // As in GraphQL, in a script, or in JSON inside a JSON string.
    [GeneratedRegex(@"(?<![\w-])(?<name>[\w-]{1,80})(\\""|')?\s*[:=]\s*(\\?""|')(?<value>[^""'\\\r\n]*)")]
    private static partial Regex QuotedArgument();

    [GeneratedRegex(@"(?<![\w.%\[\]-])(?<name>[\w.%\[\]-]{1,80})=(?<value>[^&?\s""'<>;\\]+)")]
    private static partial Regex FormField();

    [GeneratedRegex(@"\bname=[""']?(?<name>[\w.\[\]-]{1,80})[^<>]{0,200}?\b(value|content)=[""'](?<value>[^""']*)")]
    private static partial Regex HtmlField();

    [GeneratedRegex(@"<(?!code\b)(?<name>[\w:.-]{1,80})(\s[^<>]{0,200})?>(?<value>[^<]+)</")]
    private static partial Regex XmlElement();

    [GeneratedRegex(@"name=""(?<name>[^""]{1,80})""\r\n\r\n(?<value>[^\r\n]*)")]
    private static partial Regex MultipartField();

    [GeneratedRegex(@"\beyJ[\w-]{8,}\.[\w-]{8,}(\.[\w-]*)*|(?<=\bBearer )(?=[\w.~+/-]*[0-9])[\w.~+/-]{8,}=*")]
    private static partial Regex BareToken();
}
