using System.Text;
using System.Text.RegularExpressions;

namespace PerfOps.Tests.Support;

/// <summary>Damages a text in a few places: by bytes, and by whole values, which gets past a parser's first checks.</summary>
internal sealed partial class Mutator(int seed)
{
    private static readonly string[] Values =
    [
        "",
        "0",
        "-1",
        "0.5",
        "1e308",
        "-1e308",
        "1e-320",
        "1e17",
        "99999999999999999999",
        "2147483648",
        "NaN",
        "null",
        "true",
        "[]",
        "{}",
        "[[]]",
        "[null]",
        "\"\"",
        "\" \"",
        "\"total\"",
        "\"p100\"",
        "\"\\ud800\"",
        "\"{{x}}\"",
        "\"",
        "\n",
        "\0",
        "9999-12-31T23:59:59-14:00",
        "İ😀",
    ];

    private readonly Random random = new(seed);

    /// <summary>Rounds for each input. The Fuzz task raises it.</summary>
    public static int Rounds =>
        int.TryParse(Environment.GetEnvironmentVariable("PERFOPS_FUZZ_ROUNDS"), out var rounds) ? rounds : 60;

    public byte[] Damage(string text)
    {
        for (var left = random.Next(1, 4); left > 0 && Token().Matches(text) is [_, ..] tokens; left--)
        {
            var (one, other) = (tokens[random.Next(tokens.Count)], tokens[random.Next(tokens.Count)]);
            text = random.Next(12) switch
            {
                0 => text[..one.Index],
                1 => text[..one.Index] + text[other.Index..],
                < 5 => text.Remove(one.Index, one.Length).Insert(one.Index, other.Value),
                _ => text.Remove(one.Index, one.Length).Insert(one.Index, Values[random.Next(Values.Length)]),
            };
        }

        var bytes = Encoding.UTF8.GetBytes(text);
        if (bytes.Length > 0 && random.Next(10) == 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return bytes;
    }

    [GeneratedRegex("""\{[^{}"]*("[^"]*"[^{}"]*){0,3}\}|"[^"\n]*"|[\w.+-]+""")]
    private static partial Regex Token();
}
