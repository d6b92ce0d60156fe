using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Protocols.Http.Cookies;

/// <summary>Reads the Expires of a cookie, whose parts may come in any order (RFC 6265, section 5.1.1).</summary>
internal static partial class CookieDate
{
    private static readonly string[] Months = "jan feb mar apr may jun jul aug sep oct nov dec".Split(' ');

    /// <returns>Null when it is no date, which makes a browser ignore it.</returns>
    public static DateTimeOffset? Parse(string text)
    {
        Match? time = null;
        int? day = null;
        int? month = null;
        int? year = null;
        foreach (var token in Delimiters().Split(text))
        {
            var digits = token.AsSpan(0, token.TakeWhile(char.IsAsciiDigit).Count());
            if (time is null && Time().Match(token) is { Success: true } match)
            {
                time = match;
            }
            else if (day is null && digits.Length is 1 or 2)
            {
                day = Number(digits);
            }
            else if (month is null && MonthOf(token) is { } named)
            {
                month = named;
            }
            else if (year is null && digits.Length is >= 2 and <= 4)
            {
                year = WithCentury(Number(digits));
            }
        }

        if (time is null || day is null || month is null || year is not >= 1601)
        {
            return null;
        }

        var hour = Number(time.Groups[1].ValueSpan);
        var minute = Number(time.Groups[2].ValueSpan);
        var second = Number(time.Groups[3].ValueSpan);
        if (day < 1 || day > DateTime.DaysInMonth(year.Value, month.Value) || hour > 23 || minute > 59 || second > 59)
        {
            return null;
        }

        return new DateTimeOffset(year.Value, month.Value, day.Value, hour, minute, second, TimeSpan.Zero);
    }

    private static int Number(ReadOnlySpan<char> digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    private static int? MonthOf(string token)
    {
        var index = Array.FindIndex(Months, name => token.StartsWith(name, StringComparison.OrdinalIgnoreCase));
        return index < 0 ? null : index + 1;
    }

    private static int WithCentury(int year) =>
        year switch
        {
            < 70 => year + 2000,
            < 100 => year + 1900,
            _ => year,
        };

    [GeneratedRegex(@"[\t\x20-\x2F\x3B-\x40\x5B-\x60\x7B-\x7E]+")]
    private static partial Regex Delimiters();

    [GeneratedRegex("^([0-9]{1,2}):([0-9]{1,2}):([0-9]{1,2})(?![0-9])")]
    private static partial Regex Time();
}
