using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>Reads and writes lengths of time: 500ms, 1m30s, 00:01:30, PT90S, or a number of seconds.</summary>
internal static partial class Durations
{
    public const string Examples = "Write it as 500ms, 10s, 1m30s, 00:01:30 or PT90S; a bare number is seconds.";

    public static readonly TimeSpan MaxDuration = TimeSpan.FromDays(30);

    private const string Number = @"[0-9]+(\.[0-9]+)?|\.[0-9]+";

    public static TimeSpan? Parse(string text) =>
        Seconds(text.Trim().ToLowerInvariant()) is { } seconds && seconds <= MaxDuration.TotalSeconds
            ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
            : null;

    public static TimeSpan Min(TimeSpan one, TimeSpan other) => one < other ? one : other;

    public static TimeSpan Max(TimeSpan one, TimeSpan other) => one > other ? one : other;

    /// <summary>The length of one unit in seconds, or null for a word that is no unit of time.</summary>
    public static double? UnitSeconds(string unit) =>
        unit switch
        {
            "ns" => 1e-9,
            "us" or "µs" or "μs" => 1e-6,
            "ms" => 1e-3,
            "s" or "sec" or "secs" or "second" or "seconds" => 1,
            "m" or "min" or "mins" or "minute" or "minutes" => 60,
            "h" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86400,
            _ => null,
        };

    public static string Format(TimeSpan duration)
    {
        if (duration > TimeSpan.Zero && duration < TimeSpan.FromSeconds(1))
        {
            return duration.TotalMilliseconds.ToString("0.#", CultureInfo.InvariantCulture) + "ms";
        }

        duration = TimeSpan.FromMilliseconds(Math.Round(duration.TotalMilliseconds / 100) * 100);
        var text = new StringBuilder();
        Append((long)duration.TotalHours, "h");
        Append(duration.Minutes, "m");
        Append(duration.Seconds + (duration.Milliseconds / 1000.0), "s");
        return text.Length == 0 ? "0s" : text.ToString();

        void Append(double amount, string unit)
        {
            if (amount > 0)
            {
                text.Append(CultureInfo.InvariantCulture, $"{amount:0.#}{unit}");
            }
        }
    }

    private static double? Seconds(string text)
    {
        if (BareNumber().IsMatch(text))
        {
            return Read(text);
        }

        if (Clock().Match(text) is { Success: true } clock)
        {
            double Part(string name) => clock.Groups[name].Success ? Read(clock.Groups[name].Value) : 0;
            return (Part("d") * 86400) + (Part("h") * 3600) + (Part("m") * 60) + Part("s");
        }

        // Without its markers, an ISO 8601 time reads like 1m30s. Months and years have no fixed length.
        var parts = Parts().Match(Iso().IsMatch(text) ? text[1..].Replace("t", "", StringComparison.Ordinal) : text);
        if (!parts.Success)
        {
            return null;
        }

        double? total = 0;
        foreach (var (amount, unit) in parts.Groups["amount"].Captures.Zip(parts.Groups["unit"].Captures))
        {
            total += Read(amount.Value) * UnitSeconds(unit.Value);
        }

        return total;
    }

    private static double Read(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    [GeneratedRegex($"^({Number})$")]
    private static partial Regex BareNumber();

    [GeneratedRegex(@"^((?<d>[0-9]+)\.)?(?<h>[0-9]+):(?<m>[0-5][0-9]):(?<s>[0-5][0-9](\.[0-9]+)?)$")]
    private static partial Regex Clock();

    [GeneratedRegex("^p([0-9.]+d)?(t([0-9.]+h)?([0-9.]+m)?([0-9.]+s)?)?$")]
    private static partial Regex Iso();

    [GeneratedRegex($@"^((?<amount>{Number}) *(?<unit>\p{{L}}+) *)+$")]
    private static partial Regex Parts();
}
