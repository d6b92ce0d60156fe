namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>A time stamp of an access log.</summary>
/// <param name="Milliseconds">Since 1970.</param>
/// <param name="IsWholeSecond">Whether the log leaves out fractions of a second.</param>
internal readonly record struct LogTime(double Milliseconds, bool IsWholeSecond)
{
    private const string Months = "JanFebMarAprMayJunJulAugSepOctNovDec";

    // Azure's portal exports times as the browser shows them. Only the clock of twelve hours comes with the month
    // first.
    private static readonly string[] PortalFormats =
    [
        "M/d/yyyy h:mm:ss.FFFFFFF tt",
        "d/M/yyyy H:mm:ss.FFFFFFF",
        "d.M.yyyy H:mm:ss.FFFFFFF",
    ];

    /// <summary>
    /// Reads the common log format's time, ISO 8601, an export's from Azure, or a number since 1970. A time with no
    /// zone is taken as UTC.
    /// </summary>
    public static LogTime? Parse(ReadOnlySpan<char> text)
    {
        text = text.Trim("[]");
        if (text is [_, '/' or '.', ..] or [_, _, '/' or '.', >= '0' and <= '9', ..])
        {
            return OfPortal(text);
        }

        if (text.Length >= 20 && text[2] == '/' && text[6] == '/')
        {
            var month = Months.AsSpan().IndexOf(text[3..6]);
            return month % 3 == 0 ? Of(Digits(text[7..11]), (month / 3) + 1, Digits(text[..2]), text[12..]) : null;
        }

        return text.Length >= 19 && text[4] is '-' or '/' ? Parse(text[..10], text[11..]) : SinceEpoch(text);
    }

    /// <summary>Reads an ISO date and a time of day.</summary>
    public static LogTime? Parse(ReadOnlySpan<char> date, ReadOnlySpan<char> time) =>
        date.Length == 10 ? Of(Digits(date[..4]), Digits(date[5..7]), Digits(date[8..]), time) : null;

    private static LogTime? OfPortal(ReadOnlySpan<char> text)
    {
        var plain = text.ToString()
            .Replace(", ", " ", StringComparison.Ordinal)
            .Replace(',', '.')
            .Replace('\u202F', ' ');
        return
            DateTime.TryParseExact(plain, PortalFormats, CultureInfo.InvariantCulture, default, out var time)
            && time.Year is > 1970 and <= 2200
            ? new LogTime(
                (time - DateTime.UnixEpoch).TotalMilliseconds,
                !plain.AsSpan(plain.LastIndexOf(':')).Contains('.')
            )
            : null;
    }

    // The size of the number tells seconds from milliseconds, microseconds and nanoseconds.
    private static LogTime? SinceEpoch(ReadOnlySpan<char> text) =>
        Numbers.Parse(text) switch
        {
            > 1e8 and < 1e10 and var seconds => new LogTime(seconds * 1e3, IsWholeSecond: !text.Contains('.')),
            > 1e11 and < 1e13 and var milliseconds => new LogTime(milliseconds, false),
            > 1e14 and < 1e16 and var microseconds => new LogTime(microseconds / 1e3, false),
            > 1e17 and < 1e19 and var nanoseconds => new LogTime(nanoseconds / 1e6, false),
            _ => null,
        };

    private static LogTime? Of(int year, int month, int day, ReadOnlySpan<char> time)
    {
        if (year is < 1971 or > 2200 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        if (SecondOfDay(time) is not { } second)
        {
            return null;
        }

        var rest = time[8..];
        var isWhole = rest is not ['.' or ',', ..];
        var fraction = isWhole ? 0 : TakeFraction(ref rest);
        var midnight = (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalSeconds;
        return new LogTime((midnight + second - ZoneSeconds(rest.TrimStart()) + fraction) * 1000, isWhole);
    }

    private static int? SecondOfDay(ReadOnlySpan<char> time)
    {
        if (time is not [_, _, ':', _, _, ':', _, _, ..])
        {
            return null;
        }

        var hour = Digits(time[..2]);
        var minute = Digits(time[3..5]);
        var second = Digits(time[6..8]);
        var isSound = hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and <= 60;
        return isSound ? (3600 * hour) + (60 * minute) + second : null;
    }

    private static double TakeFraction(ref ReadOnlySpan<char> rest)
    {
        var fraction = 0.0;
        var place = 0.1;
        for (rest = rest[1..]; rest is [>= '0' and <= '9', ..]; rest = rest[1..])
        {
            fraction += place * (rest[0] - '0');
            place /= 10;
        }

        return fraction;
    }

    private static int ZoneSeconds(ReadOnlySpan<char> zone)
    {
        if (zone is not ['+' or '-', _, _, ..])
        {
            return 0;
        }

        var minutes = zone.Length >= 5 ? Digits(zone[^2..]) : 0;
        return (zone[0] == '-' ? -1 : 1) * ((3600 * Digits(zone[1..3])) + (60 * minutes));
    }

    /// <returns>-1 unless the text is all digits.</returns>
    private static int Digits(ReadOnlySpan<char> text)
    {
        var number = 0;
        foreach (var digit in text)
        {
            if (!char.IsAsciiDigit(digit))
            {
                return -1;
            }

            number = (10 * number) + (digit - '0');
        }

        return number;
    }
}
