using System.Text;
using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>
/// Masks the credentials that a name or a message gives away by their place: in a URL, a command line, a connection
/// string or a header. It leaves plain words, as in the benchmark <c>Login/auth=basic</c>, unless their place is
/// certain.
/// </summary>
internal static partial class CredentialPatterns
{
    private const int MinGeneratedLength = 6;

    public static string Mask(string text)
    {
        if (text.AsSpan().ContainsAny("=:-"))
        {
            text = UrlPassword().Replace(text, Secrets.Mask);
            text = MaskValues(text, Header(), IsSecretHeader);
            text = MaskValues(text, Assignment(), IsSecretAssignment);
            text = MaskValues(text, Option(), IsSecretOption);
            text = MaskValues(text, JsonMember(), IsSecretMember);
            text = MaskValues(text, ShortOption(), (_, _, _) => true);
        }

        return KnownToken().Replace(text, Secrets.Mask);
    }

    /// <summary>Whether a value could as well be an ordinary word, a name or a number.</summary>
    public static bool IsOrdinary(string value) => Ordinary().IsMatch(value);

    // A value that is no secret is searched in turn, since it may hold one, as in --env=PASSWORD=x.
    private static string MaskValues(string text, Regex place, Func<string, string, string, bool> isSecret)
    {
        StringBuilder? masked = null;
        var copied = 0;
        var match = place.Match(text);
        while (match.Success)
        {
            var value = match.Groups["value"];
            var next = value.Index;
            if (
                !StandIn().IsMatch(value.ValueSpan)
                && isSecret(match.Groups["lead"].Value, match.Groups["name"].Value, value.Value)
            )
            {
                masked ??= new StringBuilder();
                masked.Append(text, copied, value.Index - copied).Append(Secrets.Mask);
                copied = value.Index + value.Length;
                next = copied;
            }

            match = place.Match(text, next);
        }

        return masked?.Append(text, copied, text.Length - copied).ToString() ?? text;
    }

    private static bool LooksGenerated(string value) => value.Length >= MinGeneratedLength && !IsOrdinary(value);

    private static bool IsSecretHeader(string scheme, string name, string value) =>
        SecretNames.IsCredential(name) && (LooksGenerated(value) || (scheme.Length > 0 && value.Length >= 16));

    private static bool IsSecretAssignment(string lead, string name, string value)
    {
        var isVariable = !name.Any(char.IsLower);
        var isCertainPlace = lead.Length > 0 || isVariable;
        return SecretNames.IsSecret(name, value)
            && (LooksGenerated(value) || (isCertainPlace && SecretNames.IsSurelyCredential(name)));
    }

    private static bool IsSecretOption(string lead, string name, string value) =>
        !Switch().IsMatch(name) && IsSecretAssignment(lead, name, value);

    private static bool IsSecretMember(string lead, string name, string value) =>
        SecretNames.IsSurelyCredential(name) || (SecretNames.IsCredential(name) && LooksGenerated(value));

    [GeneratedRegex(@"(?<=://[^/\s:]{0,200}:)(?![0-9]+[/?#])[^\s'""]{1,200}(?=@[\w\[])")]
    private static partial Regex UrlPassword();

    // Only the names of headers, since "auth: ..." is also how a message about a series called auth begins. In the
    // condition "cookie:connect.sid exists", what follows the colon is a cookie's name.
    [GeneratedRegex(
        @"(?!cookie:[\w.-]+ (exists|absent|(not )?(contains|matches) |[=!<>]=? ))"
            + @"(?<![\w/.-])(?<name>([\w]+-){0,4}(authorization|cookie|api-?key)|(\w+-){1,4}(token|key|secret)|password)"
            + @": ?(?<lead>(basic|bearer|token|digest) )?(?<value>[^\s'"",;]+(; [\w.-]+=[^\s'"",;]*)*)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Header();

    // A bare value ends before the next parameter of a benchmark's name, and before the bracket that closes the list.
    [GeneratedRegex(
        @"((?<lead>[?&;]|(?<!\S)(--?|/p:))|(?<![\w.-]))(?<name>[A-Za-z_][\w.-]{0,80})=(?!=)"
            + @"('(?<value>[^']{0,2000})|""(?<value>[^""]{0,2000})"
            + @"|(?<value>((?![/,][\w-]{1,40}[=:][^=\s]|[,)\]}]{1,3}(\s|:|\z))[^\s&;?'""]){1,2000}))",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Assignment();

    [GeneratedRegex(
        @"(?<!\S)(?<lead>--)(?<name>[A-Za-z][\w-]{0,80}) +"
            + @"('(?<value>[^']*)|""(?<value>[^""]*)|(?<value>[^\s'""-][^\s'""]*))"
    )]
    private static partial Regex Option();

    [GeneratedRegex("^(no|ask|prompt|with|without|use|show|skip)-")]
    private static partial Regex Switch();

    [GeneratedRegex(@"\\?""(?<name>[\w.-]{1,80})\\?"" ?: ?\\?""(?<value>[^""\\]+)")]
    private static partial Regex JsonMember();

    // The programs whose one-letter option takes a password.
    [GeneratedRegex(
        @"(\b(mysql\w*|mariadb(-\w+)?) ([^|;&]{0,300}? )?-p|\bsshpass -p ?"
            + @"|\b(docker login|mongo(sh|dump|restore)) ([^|;&]{0,300}? )?-p ?"
            + @"|\bredis-(cli|benchmark) ([^|;&]{0,300}? )?-a |\b(sqlcmd|mosquitto_[ps]ub) ([^|;&]{0,300}? )?-P ?"
            + @"|\bcurl ([^|;&]{0,300}? )?(-u|--user)[ =]?['""]?[^\s:'""]+:)"
            + @"('(?<value>[^']*)|""(?<value>[^""]*)|(?<value>[^\s'""]+))",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex ShortOption();

    [GeneratedRegex(
        @"\beyJ[\w-]{8,}\.[\w-]{8,}(\.[\w-]*)*|\b(gh[opsu]_|github_pat_|glpat-|xox[abp]-|[sr]k_(live|test)_)[\w-]{16,}"
            + @"|(?<=\bBearer )(?=[\w.~+/-]{0,200}[0-9])[\w.~+/-]{8,}=*|(?<=hooks\.slack\.com/services/)[\w/]+"
    )]
    private static partial Regex KnownToken();

    // What stands for a secret, or switches one off.
    [GeneratedRegex(
        @"\A(\*\*\*.*|\.\.\..*|….*|\$[\w{(].*|\{.*|<.*|%\w+%|[0-9]{0,3}"
            + @"|(?i:true|false|yes|no|on|off|none|null|value)\.?)\z"
    )]
    private static partial Regex StandIn();

    [GeneratedRegex(
        @"\A([0-9][0-9.,]{0,7}(%|[a-zµ]{1,2})?|([A-Z]?[a-z]{1,12}|[A-Z]{1,8})[0-9]{0,5})"
            + @"([/_-]([a-z]{1,12}|[a-z]?[0-9][0-9x]{0,6})){0,4}[.:]?\z"
    )]
    private static partial Regex Ordinary();
}
