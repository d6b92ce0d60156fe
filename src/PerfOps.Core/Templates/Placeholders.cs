using System.Globalization;

namespace PerfOps.Templates;

/// <summary>The placeholders that need no feed.</summary>
internal static class Placeholders
{
    public static readonly string[] Names =
    [
        "uuid",
        "timestamp",
        "rand_int",
        "rand_string",
        "user_number",
        "iteration_number",
    ];

    private const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

    /// <returns>Null when the words name none of them.</returns>
    /// <exception cref="TemplateRenderException">The arguments are wrong.</exception>
    public static Func<ITemplateContext, object>? Find(string[] words) =>
        (words[0].ToLowerInvariant(), words[1..].Select(Whole).ToArray()) switch
        {
            // Never seeded: a repeated id would collide with what an earlier run created.
            ("uuid", []) => _ => Guid.NewGuid(),
            ("timestamp", []) => scope =>
                scope.Now.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture),
            ("user_number", []) => scope => scope.User,
            ("iteration_number", []) => scope => scope.Number,
            ("rand_int", [{ } low, { } high]) when low <= high && high < long.MaxValue => scope =>
                scope.Random.NextInt64(low, high + 1),
            ("rand_int", _) => throw new TemplateRenderException(
                "Write the lowest and the highest number, as in {{rand_int 1 100}}"
            ),
            ("rand_string", [{ } length and > 0 and <= 10_000_000]) => scope =>
                scope.Random.GetString(Letters, (int)length),
            ("rand_string", _) => throw new TemplateRenderException("Write the length, as in {{rand_string 10}}"),
            _ => null,
        };

    private static long? Whole(string word) =>
        long.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;
}
