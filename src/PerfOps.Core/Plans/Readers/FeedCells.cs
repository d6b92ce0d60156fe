using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>
/// Reads the cells of a CSV feed, which are sent as they are written but for decimal commas. The plan may say which
/// columns have those. Otherwise a column of numbers has them where semicolons part the values, and elsewhere if one
/// of its values cannot be read as thousands, as 1,234 can.
/// </summary>
internal sealed class FeedCells : ICellReading
{
    private readonly IReadOnlyList<string> names;
    private readonly char separator;
    private readonly string source;
    private readonly CommaMeaning? statedForAll;
    private readonly CommaMeaning?[] stated;
    private readonly bool[] holdsOtherText;
    private readonly bool[] holdsClearComma;

    /// <param name="commas">The plan's FeedCommas: one meaning, or a table of columns and meanings.</param>
    public FeedCells(IReadOnlyList<string> names, char separator, string source, Field? commas)
    {
        this.names = names;
        this.separator = separator;
        this.source = source;
        stated = new CommaMeaning?[names.Count];
        holdsOtherText = new bool[names.Count];
        holdsClearComma = new bool[names.Count];
        if (commas?.Node is not MapNode)
        {
            statedForAll = commas?.Choice<CommaMeaning>("meaning");
            return;
        }

        foreach (var (entry, meaning) in commas.Entries())
        {
            var index = names.ToList().FindIndex(name => name.Equals(entry.Key, StringComparison.OrdinalIgnoreCase));
            if (index < 0)
            {
                throw meaning.Error($"{source} has no such column. {Suggestion.For(entry.Key, names)}");
            }

            stated[index] = meaning.Choice<CommaMeaning>("meaning");
        }
    }

    public IEnumerable<string> Warnings
    {
        get
        {
            var guessed = Enumerable
                .Range(0, names.Count)
                .Where(index => (stated[index] ?? statedForAll) is null && HasDecimalCommas(index))
                .Select(index => $"'{names[index]}'")
                .ToList();
            if (guessed.Count > 0)
            {
                yield return $"{source}: the commas under {string.Join(", ", guessed)} were read as decimal commas, so "
                    + "3,5 is sent as 3.5. Set FeedCommas to Decimal if that is right, or to Text if they are lists.";
            }
        }
    }

    public void Observe(CsvRow row)
    {
        for (var index = 0; index < names.Count; index++)
        {
            var cell = row.Cells[index];
            var meaning = stated[index] ?? statedForAll;
            var isOpen = meaning is null ? separator != ',' : meaning == CommaMeaning.Decimal;
            if (!isOpen || cell.Length == 0 || holdsOtherText[index])
            {
                continue;
            }

            holdsOtherText[index] = !LocaleNumbers.FitsDecimalComma(cell);
            holdsClearComma[index] |= cell.Contains(',') && (separator == ';' || !LocaleNumbers.FitsDecimalPoint(cell));
            if (holdsOtherText[index] && stated[index] is not null)
            {
                throw new Location(source, row.Line).Error(
                    $"the value under '{names[index]}' is no number with a decimal comma, as FeedCommas says it is."
                );
            }
        }
    }

    public CsvRow Rewrite(CsvRow row)
    {
        for (var index = 0; index < names.Count; index++)
        {
            if (HasDecimalCommas(index))
            {
                row.Cells[index] = LocaleNumbers.Plain(row.Cells[index], decimalMark: ',');
            }
        }

        return row;
    }

    private bool HasDecimalCommas(int index) =>
        !holdsOtherText[index] && (holdsClearComma[index] || (stated[index] ?? statedForAll) == CommaMeaning.Decimal);
}
