using System.Text.RegularExpressions;

namespace PerfOps.Parsing;

/// <summary>
/// Finds the columns of a CSV file whose numbers have a decimal comma. Where semicolons part the values, a comma in a
/// number is a decimal one. Elsewhere 1,234 could mean two things, and another value of the column must settle it.
/// </summary>
internal sealed partial class DecimalCommas(int columnCount, char separator)
{
    private readonly bool[] holdsOtherText = new bool[columnCount];
    private readonly bool[] holdsClearComma = new bool[columnCount];

    public void Observe(CsvRow row)
    {
        for (var column = 0; column < columnCount && separator != ','; column++)
        {
            var cell = row.Cells[column];
            if (cell.Length > 0 && !holdsOtherText[column])
            {
                holdsOtherText[column] = !CommaNumber().IsMatch(cell);
                holdsClearComma[column] |= cell.Contains(',') && (separator == ';' || !Thousands().IsMatch(cell));
            }
        }
    }

    /// <summary>Changes the row itself. Every row must have been observed first.</summary>
    public CsvRow RestorePoints(CsvRow row)
    {
        for (var column = 0; column < columnCount; column++)
        {
            if (holdsClearComma[column] && !holdsOtherText[column])
            {
                row.Cells[column] = Grouping().Replace(row.Cells[column], "").Replace(',', '.');
            }
        }

        return row;
    }

    [GeneratedRegex(@"^[-+]?([0-9]+|[0-9]{1,3}([.\s][0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex CommaNumber();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"[.\s]")]
    private static partial Regex Grouping();
}
