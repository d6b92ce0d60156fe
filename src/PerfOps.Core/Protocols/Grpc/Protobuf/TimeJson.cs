using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Protocols.Grpc.Protobuf;

/// <summary>
/// Converts protobuf's Timestamp and Duration, which are seconds and nanoseconds, from and to their text.
/// </summary>
internal static partial class TimeJson
{
    private const int NanosecondDigits = 9;

    /// <returns>Null unless it is a time such as 2030-01-31T12:00:00.5Z.</returns>
    public static (long Seconds, int Nanoseconds)? ParseTimestamp(string text)
    {
        var fraction = Fraction().Match(text);
        var isTime = DateTimeOffset.TryParse(
            text.Remove(fraction.Index, fraction.Length),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        return isTime ? (time.ToUnixTimeSeconds(), NanosecondsOf(fraction.Value)) : null;
    }

    /// <returns>Null unless it is a time such as 1.5s.</returns>
    public static (long Seconds, int Nanoseconds)? ParseDuration(string text)
    {
        if (Duration().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var sign = text[0] == '-' ? -1 : 1;
        var seconds = long.Parse(match.Groups["seconds"].Value, CultureInfo.InvariantCulture);
        return (sign * seconds, sign * NanosecondsOf(match.Groups["fraction"].Value));
    }

    /// <exception cref="InvalidDataException">The time is not in the years from 1 to 9999.</exception>
    public static string FormatTimestamp(long seconds, int nanoseconds)
    {
        if (
            seconds < DateTimeOffset.MinValue.ToUnixTimeSeconds()
            || seconds > DateTimeOffset.MaxValue.ToUnixTimeSeconds()
        )
        {
            throw new InvalidDataException("A Timestamp is out of range.");
        }

        var whole = DateTimeOffset.FromUnixTimeSeconds(seconds).ToString("s", CultureInfo.InvariantCulture);
        return $"{whole}{FractionOf(nanoseconds)}Z";
    }

    public static string FormatDuration(long seconds, int nanoseconds) =>
        FormattableString.Invariant(
            $"{(seconds == 0 && nanoseconds < 0 ? "-" : "")}{seconds}{FractionOf(nanoseconds)}s"
        );

    private static int NanosecondsOf(string fraction) =>
        int.Parse(fraction.TrimStart('.').PadRight(NanosecondDigits, '0'), CultureInfo.InvariantCulture);

    // Three, six or nine digits, or none.
    private static string FractionOf(int nanoseconds)
    {
        var digits = Math.Abs((long)nanoseconds).ToString("D9", CultureInfo.InvariantCulture);
        while (digits.EndsWith("000", StringComparison.Ordinal))
        {
            digits = digits[..^3];
        }

        return digits.Length == 0 ? "" : "." + digits;
    }

    [GeneratedRegex(@"(?<=:[0-9]{2})\.[0-9]{1,9}(?![0-9])")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^-?(?<seconds>[0-9]{1,12})(?<fraction>\.[0-9]{1,9})?s\z")]
    private static partial Regex Duration();
}
