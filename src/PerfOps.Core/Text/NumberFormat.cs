using System.Globalization;

namespace PerfOps.Text;

/// <summary>Writes numbers for people, the same in every output and every culture.</summary>
internal static class NumberFormat
{
    public const string Unknown = "-";

    public static string Count(long? value) => value?.ToString("#,0", CultureInfo.InvariantCulture) ?? Unknown;

    /// <summary>Three or four significant digits, with no trailing zeros. Only zero reads as 0.</summary>
    public static string Number(double? value)
    {
        if (value is not { } number)
        {
            return Unknown;
        }

        var format = Math.Abs(number) switch
        {
            >= 1000 or 0 => "#,0",
            >= 10 => "0.#",
            >= 0.1 => "0.##",
            >= 0.001 => "0.####",
            >= 0.0001 => "0.#####",
            _ => "0.#E+0",
        };
        return number.ToString(format, CultureInfo.InvariantCulture);
    }

    public static string WithUnit(double? value, string? unit) =>
        (value, unit) switch
        {
            (null, _) => Unknown,
            ( >= 1 << 30, Units.Bytes) => $"{Number(value / (1 << 30))} GB",
            ( >= 1 << 20, Units.Bytes) => $"{Number(value / (1 << 20))} MB",
            ( >= 1 << 20, Units.BytesPerSecond) => WithUnit(value, Units.Bytes) + Units.PerSecond,
            ( > 0 and < 0.001, Units.Milliseconds) => $"{Number(value * 1e6)} ns",
            ( > 0 and < 0.1, Units.Milliseconds) => $"{Number(value * 1e3)} µs",
            (_, null or Units.Count) => Number(value),
            (_, Units.Percent or Units.PerSecond) => Number(value) + unit,
            _ => $"{Number(value)} {unit}",
        };

    public static string Percent(double? value) => WithUnit(value, Units.Percent);

    public static string Milliseconds(double? value) => WithUnit(value, Units.Milliseconds);

    public static string Change(double? percent) =>
        percent is { } value ? value.ToString("+#,0.0;-#,0.0;0.0", CultureInfo.InvariantCulture) + "%" : Unknown;

    public static string Plural(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";
}
