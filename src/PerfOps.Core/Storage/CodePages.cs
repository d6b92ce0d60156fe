using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Text;

namespace PerfOps.Storage;

/// <summary>Tells the code page of a text that is not Unicode: as stated, or else from its letters.</summary>
internal static partial class CodePages
{
    public const string Variable = "PERFOPS_CODE_PAGE";

    private const int Windows1252 = 1252;
    private const int MaxSampleBytes = 1 << 16;

    // In bits, as the costs are: the winner must be 64 times as likely as the next.
    private const double Margin = 6;

    private const double MaxCostPerByte = 10;

    // A page that is seldom met, or that reads most of another's text as letters too, starts with a handicap.
    private static readonly (int Number, string Name, double Handicap)[] Candidates =
    [
        (Windows1252, "Windows-1252", 0),
        (1250, "Windows-1250", 4),
        (850, "IBM850", 8),
        (1251, "Windows-1251", 3),
        (1253, "Windows-1253", 6),
        (1255, "Windows-1255", 6),
        (1256, "Windows-1256", 6),
        (874, "Windows-874", 8),
        (20866, "KOI8-R", 8),
        (866, "CP866", 8),
        (936, "GBK", 3),
        (932, "Shift_JIS", 3),
        (949, "EUC-KR", 4),
        (950, "Big5", 5),
    ];

    public static CodePageGuess Western => new(Strict(Windows1252), Candidates[0].Name, IsCertain: true);

    /// <summary>The code page of bytes that are not valid UTF-8.</summary>
    /// <returns>Null when they are UTF-8 but for a few stray bytes.</returns>
    public static CodePageGuess? Of(ReadOnlySpan<byte> bytes) =>
        Of(bytes, Environment.GetEnvironmentVariable(Variable));

    /// <param name="stated">The name or number of the user's code page, if they gave one.</param>
    public static CodePageGuess? Of(ReadOnlySpan<byte> bytes, string? stated)
    {
        if (Declared(bytes) is { } declared)
        {
            return declared;
        }

        var sample = WordsBeyondAscii(bytes);
        var readings = Candidates
            .Select(page => (page.Number, page.Name, page.Handicap, Text: TryDecode(sample, page.Number)))
            .Where(page => page.Text is not null)
            .Select(page =>
                (page.Number, page.Name, page.Text, Cost: page.Handicap + TextCost.Of(page.Text!, page.Number))
            )
            .OrderBy(page => page.Cost)
            .ToList();
        var best = readings[0];
        if (IsMostlyUtf8(sample) && !TextCost.IsEverydayEastAsian(best.Text!, best.Number))
        {
            return null;
        }

        if (!string.IsNullOrWhiteSpace(stated))
        {
            return Named(stated.Trim())
                ?? throw new PerfOpsException(
                    $"{Variable} names no legacy code page. Give a name such as GBK or Windows-1250, or its number."
                );
        }

        var close = readings.FindAll(page => page.Cost < best.Cost + Margin);
        if (close.Exists(page => page.Number == Windows1252))
        {
            return Western;
        }

        // Such as the binary junk in a log, or a code page that is not listed.
        if (best.Cost > Margin + (MaxCostPerByte * sample.Count(one => one > 0x7F)))
        {
            return Western with { IsCertain = false };
        }

        return new(Strict(best.Number), best.Name, IsCertain: close.TrueForAll(page => page.Text == best.Text));
    }

    public static string Warning(string file, CodePageGuess page) =>
        $"{file} is not UTF-8, and was read as {page.Name}. If that is wrong, save it as UTF-8 or set {Variable}.";

    /// <summary>The same encoding, with a replacement character for bytes that it has no letter for.</summary>
    public static Encoding Lenient(Encoding encoding)
    {
        var lenient = (Encoding)encoding.Clone();
        lenient.DecoderFallback = new DecoderReplacementFallback("\uFFFD");
        return lenient;
    }

    private static CodePageGuess? Declared(ReadOnlySpan<byte> bytes)
    {
        var declaration = XmlDeclaration().Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 200)]));
        return declaration.Success ? Named(declaration.Groups[1].Value) : null;
    }

    private static CodePageGuess? Named(string name)
    {
        var number = int.TryParse(Digits().Match(name).Groups[1].Value, out var stated)
            ? stated
            : Charsets.Find(name)?.CodePage;
        if (number == Encoding.Latin1.CodePage)
        {
            return Western;
        }

        var isKnown = number > 0 && CodePagesEncodingProvider.Instance.GetEncoding(number.Value) is not null;
        return isKnown ? new(Strict(number!.Value), name, IsCertain: true) : null;
    }

    private static Encoding Strict(int number) =>
        CodePagesEncodingProvider.Instance.GetEncoding(
            number,
            EncoderFallback.ExceptionFallback,
            DecoderFallback.ExceptionFallback
        )!;

    private static string? TryDecode(byte[] bytes, int number)
    {
        try
        {
            return Strict(number).GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            return null;
        }
    }

    private static bool IsMostlyUtf8(byte[] bytes)
    {
        var text = Encoding.UTF8.GetString(bytes);
        var broken = text.Count(letter => letter == '\uFFFD');
        return text.Count(letter => letter > 0x7F) - broken >= broken;
    }

    // Each word counts once, so that a name which a log repeats is no more evidence than it was the first time. No
    // second byte of a character is below '@', so cutting at such bytes splits none.
    private static byte[] WordsBeyondAscii(ReadOnlySpan<byte> bytes)
    {
        var words = new HashSet<string>();
        var length = 0;
        while (length < MaxSampleBytes && bytes.IndexOfAnyExceptInRange((byte)0, (byte)0x7F) is >= 0 and var first)
        {
            var start = Math.Max(0, first - 2);
            start += bytes[start..first].LastIndexOfAnyInRange((byte)0, (byte)'?') + 1;
            var rest = bytes[first..].IndexOfAnyInRange((byte)0, (byte)'?');
            var end = rest < 0 ? bytes.Length : first + rest;
            var word = bytes[start..Math.Min(end, start + MaxSampleBytes)];
            if (words.Add(Encoding.Latin1.GetString(word)))
            {
                length += word.Length;
            }

            bytes = bytes[end..];
        }

        return Encoding.Latin1.GetBytes(string.Join(' ', words));
    }

    [GeneratedRegex("""\A<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)""")]
    private static partial Regex XmlDeclaration();

    [GeneratedRegex(@"\A(?:[cC][pP])?([0-9]{3,4})\z")]
    private static partial Regex Digits();
}
