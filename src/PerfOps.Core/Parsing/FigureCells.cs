using System.Text;

namespace PerfOps.Parsing;

/// <summary>
/// Reads a table of figures that a spreadsheet has saved in any locale, so that each number has a decimal point and no
/// grouping. 1.234 and 1,234 can each mean two things. The rest of their column settles it, or else the other columns.
/// </summary>
internal sealed class FigureCells(IReadOnlyList<string> names, char separator, string source) : ICellReading
{
    private static readonly HashSet<string> NoValue = new(
        ["", "-", "N/A", "NA", "NaN"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Column[] columns = [.. names.Select(_ => new Column())];

    public IEnumerable<string> Warnings
    {
        get
        {
            var open = columns.Index().Where(column => column.Item.IsOpen && column.Item.HasPoint).ToList();
            var grouped = open.FindAll(column => DecimalMarks[column.Index] == ',');
            var doubtful = separator == ';' && !ShowsDecimalPoints ? open.Except(grouped).ToList() : [];
            string Named(List<(int Index, Column Item)> some) =>
                string.Join(", ", some.Select(column => $"'{names[column.Index]}'"));

            if (grouped.Count > 0)
            {
                yield return $"{source}: the points under {Named(grouped)} were read as thousands separators.";
            }

            if (doubtful.Count > 0)
            {
                yield return $"{source}: the points under {Named(doubtful)} were read as decimal points. If they part "
                    + "thousands, save the file without thousands separators.";
            }
        }
    }

    /// <summary>For each column; null for one that is left as it is.</summary>
    private char?[] DecimalMarks => field ??= [.. columns.Select(DecimalMarkOf)];

    private bool ShowsDecimalPoints =>
        Array.Exists(columns, column => column is { FitsPoint: true, FitsComma: false, HasPoint: true });

    private bool ShowsDecimalCommas =>
        Array.Exists(columns, column => column is { FitsComma: true, FitsPoint: false, HasComma: true });

    public void Observe(CsvRow row)
    {
        for (var index = 0; index < columns.Length; index++)
        {
            columns[index].Observe(Tidy(row.Cells[index]));
        }
    }

    public CsvRow Rewrite(CsvRow row)
    {
        for (var index = 0; index < columns.Length; index++)
        {
            var cell = Tidy(row.Cells[index]);
            var isNumber = DecimalMarks[index] is not null && !NoValue.Contains(cell);
            row.Cells[index] = isNumber ? LocaleNumbers.Plain(cell, DecimalMarks[index]!.Value) : cell;
        }

        return row;
    }

    // Texts that look the same must be the same, whichever way an accent or a space was typed.
    private static string Tidy(string cell)
    {
        if (Ascii.IsValid(cell) || cell.AsSpan().ContainsAnyInRange('\uFFFE', '\uFFFF'))
        {
            return cell;
        }

        var plain = cell.Normalize(NormalizationForm.FormKC).Replace('\u2212', '-');
        var isNumber =
            !cell.Any(letter => char.IsNumber(letter) && !char.IsDigit(letter))
            && (LocaleNumbers.FitsDecimalPoint(plain) || LocaleNumbers.FitsDecimalComma(plain));
        return isNumber ? plain : cell.Normalize().Replace('\u00A0', ' ');
    }

    private char? DecimalMarkOf(Column column)
    {
        if (!column.FitsComma)
        {
            return column is { FitsPoint: true, IsGrouped: true } or { FitsPoint: true, HasComma: true } ? '.' : null;
        }

        if (!column.FitsPoint)
        {
            // Beside decimal points in a file that commas part, 1,5 is a list.
            return separator == ',' && ShowsDecimalPoints ? null : ',';
        }

        if (!column.IsOpen)
        {
            return column.IsGrouped ? '.' : null;
        }

        if (ShowsDecimalCommas != ShowsDecimalPoints)
        {
            return ShowsDecimalPoints ? '.' : ',';
        }

        // Whatever writes 2.210 as a fraction pads it, and would not write 120 bare.
        var isGrouping = column.HasBareWhole && column.EndsInZero && !ShowsDecimalPoints;
        return separator == ';' && (column.HasComma || isGrouping) ? ',' : null;
    }

    /// <summary>What the cells of one column have shown so far.</summary>
    private sealed class Column
    {
        public bool FitsPoint { get; private set; } = true;

        public bool FitsComma { get; private set; } = true;

        public bool HasPoint { get; private set; }

        public bool HasComma { get; private set; }

        /// <summary>By spaces or apostrophes.</summary>
        public bool IsGrouped { get; private set; }

        public bool HasBareWhole { get; private set; }

        public bool EndsInZero { get; private set; }

        /// <summary>Whether its own cells leave open what their marks mean.</summary>
        public bool IsOpen => FitsPoint && FitsComma && (HasPoint || HasComma);

        public void Observe(string cell)
        {
            if ((!FitsPoint && !FitsComma) || NoValue.Contains(cell))
            {
                return;
            }

            if (!cell.AsSpan().ContainsAnyExceptInRange('0', '9'))
            {
                HasBareWhole = true;
                return;
            }

            FitsPoint = FitsPoint && LocaleNumbers.FitsDecimalPoint(cell);
            FitsComma = FitsComma && LocaleNumbers.FitsDecimalComma(cell);
            HasPoint |= cell.Contains('.');
            HasComma |= cell.Contains(',');
            IsGrouped |= cell.AsSpan().ContainsAny(" '’");
            EndsInZero |= cell.Contains('.') && cell.EndsWith('0');
        }
    }
}
