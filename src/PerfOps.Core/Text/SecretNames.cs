using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>Tells a credential from an ordinary value, by its name and by its looks.</summary>
internal static partial class SecretNames
{
    /// <summary>Whether a name says that its value is a credential, whatever that looks like.</summary>
    public static bool IsCredential(string name)
    {
        var words = WordsOf(name);
        return CredentialName().IsMatch(words) && !HarmlessToken().IsMatch(words);
    }

    /// <summary>
    /// As <see cref="IsCredential"/>, without the names that are as often a setting, such as "session".
    /// </summary>
    public static bool IsSurelyCredential(string name) => IsCredential(name) && !SettingName().IsMatch(WordsOf(name));

    /// <summary>
    /// Whether a named value is a credential. A name such as "key" or "code" says so only of a value that looks made
    /// up.
    /// </summary>
    public static bool IsSecret(string name, string value) =>
        IsCredential(name) || (MixedRun().IsMatch(value) && Secrets.IsSecretName(name) && !IsHarmless(name));

    /// <summary>The same for a header, a cookie, a query or the environment, where keys go by any name.</summary>
    public static bool IsSecretSetting(string name, string value) =>
        IsSecret(name, value) || (LongMixedRun().IsMatch(value) && !IsHarmless(name));

    /// <summary>The same for a cookie, where any long value that looks made up may be a session.</summary>
    public static bool IsSecretCookie(string name, string value) =>
        IsSecret(name, value)
        || (value.Length >= 16 && MixedRun().IsMatch(value) && !HarmlessToken().IsMatch(WordsOf(name)));

    private static bool IsHarmless(string name) =>
        HarmlessToken().IsMatch(WordsOf(name)) || HarmlessName().IsMatch(WordsOf(name));

    private static string WordsOf(string name) => WordBreak().Replace(name, " ").Trim().ToLowerInvariant();

    // The last word decides, so that "token_type", "max_tokens" and "password_hint" are none.
    [GeneratedRegex(
        @"(token|secret|password|passwd|passphrase|passcode|apikey|sessionid|sessid|credentials?|connection ?string"
            + @"|\b(auth|authorization|cookie|pass|pwd|pat|sig|signature|session|sid|jwt|otp|pin|bearer|cvv|cvc)"
            + @"|\b(api|access|secret|private|subscription|licen[sc]e|auth|app|functions|account|master|signing) key"
            + @"|\bsession (id|key)|\bpassword (confirm|confirmation|again))$"
    )]
    private static partial Regex CredentialName();

    [GeneratedRegex(@"\b(auth|cookie|pass|pat|sig|signature|session|sid|jwt|pin|bearer|credentials?)$")]
    private static partial Regex SettingName();

    // A form's token is useless without its session, and seeing it is how a form is debugged.
    [GeneratedRegex(@"csrf|xsrf|forgery|authenticity|request ?verification|\b(page|next|continuation) token$")]
    private static partial Regex HarmlessToken();

    [GeneratedRegex(
        @"\b(idempotency|trace|traceparent|etag|match|location|referer|content|policy|link|accept|agent)\b"
            + @"|\b(ids?|hash|sha|commit|version|sku|cursor)$"
    )]
    private static partial Regex HarmlessName();

    [GeneratedRegex("[^A-Za-z]+|(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();

    [GeneratedRegex(@"^(?=.*[0-9])(?=.*[A-Za-z])[^\s()]{8,}\z")]
    private static partial Regex MixedRun();

    [GeneratedRegex("(?<![A-Za-z0-9])(?=[A-Za-z]*[0-9])(?=[0-9]*[A-Za-z])[A-Za-z0-9]{16,}")]
    private static partial Regex LongMixedRun();
}
