using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Templates;

/// <summary>The functions that give the time in UTC, now or at an offset from now.</summary>
internal static partial class TimeFunctions
{
    private const string DateUsage =
        "Give an offset, then a format in quotes, or one of them, as in {{date +3d 'yyyy-MM-dd'}}";
    private const string OffsetUsage = "Write an offset as seconds, or as +90m or -1d12h, with y, mo, w, d, h, m or s";

    public static readonly TemplateFunction[] All =
    [
        Epoch("epoch", time => time.ToUnixTimeSeconds()),
        Epoch("epoch_ms", time => time.ToUnixTimeMilliseconds()),
        new("date", 0, 2, DateUsage, Date) { IsPure = false },
    ];

    private static TemplateFunction Epoch(string name, Func<DateTimeOffset, long> count) =>
        new(
            name,
            0,
            1,
            $"Give {name} at most an offset, as in {{{{{name} +5m}}}}",
            arguments =>
            {
                var time = Time(arguments.FirstOrDefault());
                return scope => count(time(scope));
            }
        )
        {
            IsPure = false,
        };

    private static Func<ITemplateContext, object?> Date(ValueLookup[] arguments)
    {
        var (offset, format) = arguments switch
        {
            [] => (null, "yyyy-MM-dd"),
            [{ Constant: string text }] when !StartsLikeOffset(text) => (null, text),
            [{ Constant: string text }, _] when !StartsLikeOffset(text) => throw new TemplateRenderException(DateUsage),
            [var only] => (only, "yyyy-MM-dd"),
            [var first, { Constant: string text }] => ((ValueLookup?)first, text),
            _ => throw new TemplateRenderException(DateUsage),
        };
        if (!IsFormat(format))
        {
            throw new TemplateRenderException("The format of a date is not one of .NET's, such as 'yyyy-MM-dd HH:mm'");
        }

        // Only a DateTimeOffset keeps 'zzz' from the machine's zone, and only a DateTime writes UTC as 'Z'.
        var time = Time(offset);
        return format.Contains('z')
            ? scope => time(scope).ToString(format, CultureInfo.InvariantCulture)
            : scope => time(scope).UtcDateTime.ToString(format, CultureInfo.InvariantCulture);
    }

    private static bool StartsLikeOffset(string text) => text is ['+' or '-' or (>= '0' and <= '9'), ..];

    private static bool IsFormat(string format)
    {
        try
        {
            _ = DateTime.UnixEpoch.ToString(format, CultureInfo.InvariantCulture);
            return !ForeignField().IsMatch(LiteralText().Replace(format, " "));
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private static Func<ITemplateContext, DateTimeOffset> Time(ValueLookup? offset)
    {
        var read = offset?.As(ReadOffset);
        return read is null ? scope => scope.Now : scope => Shifted(scope.Now, read(scope));
    }

    private static DateTimeOffset Shifted(DateTimeOffset time, (int Months, TimeSpan Length) offset) =>
        time.AddMonths(offset.Months) + offset.Length;

    private static (int Months, TimeSpan Length) ReadOffset(object value)
    {
        const double MaxMonths = 6000;
        const double MaxSeconds = 500 * 365 * 86400.0;
        if (Offset().Match(Escapes.None(value)) is not { Success: true } match)
        {
            throw new TemplateRenderException(OffsetUsage);
        }

        var (months, seconds) = (0.0, 0.0);
        foreach (var (digits, unit) in match.Groups["amount"].Captures.Zip(match.Groups["unit"].Captures))
        {
            var amount = double.Parse(digits.Value, CultureInfo.InvariantCulture) * (match.Value[0] == '-' ? -1 : 1);
            months +=
                amount
                * unit.Value switch
                {
                    "y" => 12,
                    "mo" => 1,
                    _ => 0,
                };
            seconds +=
                amount
                * unit.Value switch
                {
                    "w" => 604800,
                    "d" => 86400,
                    "h" => 3600,
                    "m" => 60,
                    "s" or "" => 1,
                    _ => 0,
                };
        }

        return Math.Abs(months) <= MaxMonths && Math.Abs(seconds) <= MaxSeconds
            ? ((int)months, TimeSpan.FromSeconds(seconds))
            : throw new TemplateRenderException("An offset can be up to 500 years");
    }

    [GeneratedRegex(@"^[+-]?(((?<amount>[0-9]{1,12})(?<unit>y|mo|w|d|h|m|s))+|(?<amount>[0-9]{1,12})(?<unit>))\z")]
    private static partial Regex Offset();

    // The fields of Moment, Java and strftime, which .NET would copy into the date as text.
    [GeneratedRegex("YY|DD|SS|%Y|%.+%")]
    private static partial Regex ForeignField();

    [GeneratedRegex(@"\\.|'[^']*'|""[^""]*""")]
    private static partial Regex LiteralText();
}
