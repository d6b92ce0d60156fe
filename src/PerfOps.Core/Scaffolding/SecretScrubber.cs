using System.Text.RegularExpressions;
using PerfOps.Plans.Readers;
using PerfOps.Text;

namespace PerfOps.Scaffolding;

/// <summary>
/// Puts an environment variable in the place of each credential in a request. Equal credentials share a variable, and
/// different ones never do. Its results hold <see cref="Marks"/>, unless a member says otherwise.
/// </summary>
internal sealed partial class SecretScrubber
{
    /// <summary>What the name of each of its environment variables starts with.</summary>
    public const string Prefix = "PERF_";

    private const int MinLearnedLength = 8;
    private const int MaxPlainSetting = 5;
    private const int MaxPlainField = 6;

    // Looking for keys in a path takes time by the square of its length.
    private const int MaxSearchedLength = 1000;

    // The base URL's variable is taken.
    private readonly HashSet<string> variables = [UrlReader.BaseVariable];
    private readonly Dictionary<string, string> variableByValue = [];
    private readonly Dictionary<string, string> learnedNames = [];
    private readonly Dictionary<string, int> usesOfName = [];

    public IEnumerable<string> Notes => NoteOn(variables.Where(name => name != UrlReader.BaseVariable));

    /// <summary>The note that names the environment variables that a plan needs, if it needs any.</summary>
    public static IEnumerable<string> NoteOn(IEnumerable<string> variables) =>
        string.Join(", ", variables.Distinct().Order(StringComparer.Ordinal)) is { Length: > 0 } names
            ?
            [
                $"Secrets and unknown values were left out. Set {names} before a run, "
                    + "or extract them from an earlier step.",
            ]
            : [];

    /// <summary>The environment variable for a name, as a plan spells it.</summary>
    public string Placeholder(string name) => Marks.ToTemplate(Variable(name));

    /// <summary>A path and query without their secrets, as a plan spells them.</summary>
    public string PathAndQuery(Uri uri) => Marks.ToTemplate(UrlValues.Rewrite(uri.PathAndQuery, Scrub));

    /// <summary>The environment variable for a name whose value is not known.</summary>
    public string Variable(string name) => Variable(name, "\0" + name);

    /// <summary>The environment variable for a value. It has a number if another value has that name.</summary>
    public string Variable(string name, string value)
    {
        if (!variableByValue.TryGetValue(value, out var variable))
        {
            var words = NotWord().Replace(name.ToUpperInvariant(), "_").Trim('_');
            var stem = Prefix + (words.Length is 0 or > 60 ? "VALUE" : words);
            do
            {
                var number = usesOfName.GetValueOrDefault(stem) + 1;
                usesOfName[stem] = number;
                variable = number == 1 ? stem : $"{stem}_{number}";
            } while (!variables.Add(variable));
            variableByValue[value] = variable;
        }

        return Marks.Of(Marks.EnvironmentPrefix + variable);
    }

    /// <summary>
    /// The environment variable for a secret, which is from now on left out wherever else it turns up.
    /// </summary>
    public string Hide(string name, string secret)
    {
        if (secret.Length == 0 || Marks.AreIn(secret))
        {
            return secret;
        }

        Learn(name, secret);
        return Variable(name, secret);
    }

    /// <summary>Notes a value as secret, unless it could as well be an ordinary word or number.</summary>
    public void Learn(string name, string value)
    {
        if (value.Length >= MinLearnedLength && !PlainWord().IsMatch(value) && !Marks.AreIn(value))
        {
            learnedNames.TryAdd(value, name);
        }
    }

    public string Scrub(RequestValue value)
    {
        var (place, name, text) = value;
        if (place == ValuePlace.Header && name.EndsWith("Authorization", StringComparison.OrdinalIgnoreCase))
        {
            var scheme = AuthorizationScheme().Match(text).Value;
            return scheme + Hide("TOKEN", text[scheme.Length..]);
        }

        if (place == ValuePlace.Header && name.Equals("Cookie", StringComparison.OrdinalIgnoreCase))
        {
            return ScrubCookies(text);
        }

        if (place == ValuePlace.Header && name.EndsWith("Idempotency-Key", StringComparison.OrdinalIgnoreCase))
        {
            // With the same key every time, the server would answer from its record of the first request.
            return Marks.AreIn(text) ? text : Marks.Of("uuid");
        }

        return IsSecret(value) ? Hide(place == ValuePlace.Path ? "PATH_KEY" : name, text) : ScrubInside(text);
    }

    /// <summary>Text for a name, a comment or a warning, without marks and without the secrets seen so far.</summary>
    public string Describe(string text)
    {
        foreach (var secret in LearnedIn(text))
        {
            text = ReplaceOutsideMarks(text, secret, Secrets.Mask);
        }

        return Secrets.SafeName(
            Excerpts.Start(KnownToken().Replace(Marks.Show(text), Secrets.Mask), MaxSearchedLength)
        );
    }

    private static bool IsSecret(RequestValue value)
    {
        var (place, name, text) = value;
        if (text is "" or "true" or "false" || Marks.AreIn(text) || place == ValuePlace.Text)
        {
            return false;
        }

        if (place == ValuePlace.Path)
        {
            var start = "/" + Excerpts.Start(text, MaxSearchedLength);
            return Secrets.MaskTokens(start) != start && !ObjectId().IsMatch(text);
        }

        // A name such as "key" or "code" is also given to ordinary values, which are short or are plain words.
        var mayBeSecret = Secrets.IsSecretName(name);
        return place switch
        {
            ValuePlace.Field => SecretNames.IsSecret(name, text)
                || (mayBeSecret && text.Length > MaxPlainField && !PlainWord().IsMatch(text) && !text.Contains(' ')),
            _ when text.Contains("://", StringComparison.Ordinal) => SecretNames.IsCredential(name),
            _ => (SecretNames.IsSecretSetting(name, text) && !ObjectId().IsMatch(text))
                || (mayBeSecret && (place == ValuePlace.Header || text.Length > MaxPlainSetting)),
        };
    }

    private static string ReplaceOutsideMarks(string text, string old, string replacement)
    {
        if (!Marks.AreIn(text))
        {
            return text.Replace(old, replacement, StringComparison.Ordinal);
        }

        var pattern = $"{Marks.Pattern}|{Regex.Escape(old)}";
        return Regex.Replace(text, pattern, match => match.Value == old ? replacement : match.Value);
    }

    // A browser sends dozens of cookies, so they share one variable unless some of them are variables already.
    private string ScrubCookies(string header)
    {
        var cookies = header.Split(';', StringSplitOptions.TrimEntries).Select(pair => pair.Split('=', 2)).ToList();
        static bool IsPlain(string[] cookie) =>
            cookie[^1].Length <= MaxPlainSetting && !Secrets.IsSecretName(cookie[0]);

        if (Marks.AreIn(header))
        {
            return string.Join(
                "; ",
                cookies.Select(cookie =>
                    cookie is [var name, var value] && !IsPlain(cookie)
                        ? $"{name}={Hide(name, value)}"
                        : string.Join('=', cookie)
                )
            );
        }

        foreach (var cookie in cookies.Where(cookie => SecretNames.IsSecretCookie(cookie[0], cookie[^1])))
        {
            Learn(cookie[0], cookie[^1]);
        }

        return cookies.TrueForAll(IsPlain) ? header : Hide("COOKIE", header);
    }

    /// <summary>Finds the secrets within a longer text, such as XML, a GraphQL query or a URL.</summary>
    private string ScrubInside(string text)
    {
        if (text.Length < MinLearnedLength)
        {
            return text;
        }

        foreach (var place in new[] { QuotedValue(), XmlElement(), BareValue(), UrlPassword() })
        {
            text = place.Replace(text, ScrubNamedValue);
        }

        text = KnownToken().Replace(text, match => Hide("TOKEN", match.Value));
        foreach (var secret in LearnedIn(text))
        {
            text = ReplaceOutsideMarks(text, secret, Variable(learnedNames[secret], secret));
        }

        return text;
    }

    private List<string> LearnedIn(string text) =>
        [
            .. learnedNames
                .Keys.Where(secret => text.Contains(secret, StringComparison.Ordinal))
                .OrderByDescending(secret => secret.Length),
        ];

    private string ScrubNamedValue(Match match)
    {
        var name = match.Groups["name"].Success ? match.Groups["name"].Value : "password";
        var value = match.Groups["value"];
        if (!IsSecret(new RequestValue(ValuePlace.Field, name, value.Value)))
        {
            return match.Value;
        }

        var start = value.Index - match.Index;
        return match.Value[..start] + Hide(name, value.Value) + match.Value[(start + value.Length)..];
    }

    [GeneratedRegex("[^A-Z0-9]+")]
    private static partial Regex NotWord();

    [GeneratedRegex(@"^([A-Z]?[a-z_.-]+|[0-9.]{1,10})\z")]
    private static partial Regex PlainWord();

    // MongoDB's ids look like keys, and are in the paths of many APIs.
    [GeneratedRegex(@"^[0-9a-f]{24}\z")]
    private static partial Regex ObjectId();

    [GeneratedRegex(@"^[A-Za-z][\w-]{1,20} +(?=\S)")]
    private static partial Regex AuthorizationScheme();

    [GeneratedRegex(
        @"(?<![\w-])(?<name>[\w-]{1,80})[""']?\s{0,9}[:=]\s{0,9}"
            + @"(""(?<value>(\\.|[^""\\\n]){1,9999})""|'(?<value>[^'\n]{1,9999})')"
    )]
    private static partial Regex QuotedValue();

    [GeneratedRegex(
        @"<([\w.-]{1,40}:)?(?<name>[\w.-]{1,80})(\s[^<>]{0,300})?>(<!\[CDATA\[)?(?<value>[^<]+?)(\]\]>)?</"
    )]
    private static partial Regex XmlElement();

    [GeneratedRegex(@"(?<![\w.%\[\]-])(?<name>[\w.%\[\]-]{1,80})=(?<value>[^&?\s""'<>;\\]+)")]
    private static partial Regex BareValue();

    [GeneratedRegex(@"://[^/?#@:\s]{0,200}:(?<value>[^/?#@\s]{1,200})@")]
    private static partial Regex UrlPassword();

    // A signed token, a private key, or a key whose issuer marks it with a prefix.
    [GeneratedRegex(
        @"(?<![\w-])(eyJ[\w-]{8,}\.[\w-]*\.[\w.-]*"
            + @"|([sr]k_(live|test)_|sk-|gh[opsu]_|github_pat_|glpat-|xox[abps]-|AKIA|AIza)[\w-]{16,})"
            + @"|-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^-]+-----END [A-Z ]{0,20}PRIVATE KEY-----"
    )]
    private static partial Regex KnownToken();
}
