using System.Text.RegularExpressions;

namespace PerfOps.Parsing;

/// <summary>Numbers as locales write them: 1,234.5 and 1.234,5, or grouped by spaces or apostrophes.</summary>
internal static partial class LocaleNumbers
{
    /// <summary>Whether it is a number where the point is the decimal mark.</summary>
    public static bool FitsDecimalPoint(string text) => PointNumber().IsMatch(text);

    /// <summary>Whether it is a number where the comma is the decimal mark.</summary>
    public static bool FitsDecimalComma(string text) => CommaNumber().IsMatch(text) && !Address().IsMatch(text);

    /// <summary>The number without its grouping, and with a decimal point.</summary>
    public static string Plain(string number, char decimalMark) =>
        string.Concat(
            number
                .Where(letter => letter == decimalMark || char.IsAsciiLetterOrDigit(letter) || letter is '-' or '+')
                .Select(letter => letter == decimalMark ? '.' : letter)
        );

    [GeneratedRegex(@"\A[-+]?([0-9]+|[1-9][0-9]{0,2}([,\s'’][0-9]{3})+|(?=\.))(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex PointNumber();

    [GeneratedRegex(@"\A[-+]?([0-9]+|[1-9][0-9]{0,2}([.\s'’][0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex CommaNumber();

    [GeneratedRegex(@"\A([12]?[0-9]{1,2})(\.[12][0-9]{2}){3}\z")]
    private static partial Regex Address();
}
