using System.Globalization;
using nietras.SeparatedValues;
using PerfOps.Formats.Importing;
using PerfOps.Parsing;

namespace PerfOps.Formats.Results.JMeter;

/// <summary>Reads the rows of a JMeter CSV log.</summary>
internal sealed class JMeterCsvReader(ResultDraft result, string source)
{
    private const int MaxTitleRows = 30;

    private static readonly string[] DefaultOrder =
    [
        "timeStamp",
        "elapsed",
        "label",
        "responseCode",
        "responseMessage",
        "threadName",
        "dataType",
        "success",
    ];

    // As JMeter writes them, and as a spreadsheet does in some languages.
    private static readonly Dictionary<string, bool> Flags = new(StringComparer.OrdinalIgnoreCase)
    {
        ["true"] = true,
        ["false"] = false,
        ["wahr"] = true,
        ["falsch"] = false,
        ["vrai"] = true,
        ["faux"] = false,
        ["verdadero"] = true,
        ["falso"] = false,
    };

    private readonly RequestLog requests = new(result);
    private Layout? layout;
    private bool hasTransactions;

    public void Read(TextReader text, char separator)
    {
        var line = 1;
        (Location At, RowFault Fault, int Lines)? pending = null;
        try
        {
            using var reader = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .From(text);
            foreach (var row in reader)
            {
                var at = new Location(source, line);
                var lines = 1 + row.Span.Count('\n');
                line = (int)Math.Min((long)line + lines, int.MaxValue);
                if (!row.Span.ContainsAnyExcept([separator, ' ', '"', '\u001A']))
                {
                    continue;
                }

                // Only the next row tells that a bad one was not the last, and so no cut.
                if (pending is var (place, fault, count))
                {
                    result.Skip(place, fault.Reason, count);
                }

                pending = Take(row, at) is { } problem ? (at, problem, lines) : null;
            }
        }
        catch (NotSupportedException)
        {
            throw new Location(source, line).Error(
                "the row is longer than the limit of 16 million characters. Look for a stray double quote."
            );
        }

        Finish(pending);
    }

    private static ReadOnlySpan<char> Cell(in SepReader.Row row, int place)
    {
        if (place < 0)
        {
            return [];
        }

        return row[place].Span.Trim() is ['"', .., '"'] quoted ? quoted[1..^1] : row[place].Span.Trim();
    }

    private static double? Number(ReadOnlySpan<char> text)
    {
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        if (
            double.TryParse(
                text,
                NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
                CultureInfo.InvariantCulture,
                out var value
            )
        )
        {
            return value;
        }

        return null;
    }

    // One in scientific notation has been rounded by a spreadsheet, and one this small is in no milliseconds.
    private static double? Stamp(ReadOnlySpan<char> text)
    {
        if (Number(text) is { } number)
        {
            return number > 1e11 && !text.ContainsAny('E', 'e') ? number : null;
        }

        if (
            text.Contains(':')
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            && char.IsAsciiDigit(text[3])
            && char.IsAsciiDigit(text[2])
        )
        {
            return time.ToUnixTimeMilliseconds();
        }

        return null;
    }

    private static bool? Flag(ReadOnlySpan<char> text)
    {
        if (text is "true")
        {
            return true;
        }

        return Flags.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var flag) ? flag : null;
    }

    private void Finish((Location At, RowFault Fault, int Lines)? last)
    {
        if (last is var (at, fault, lines))
        {
            if (lines == 1 && fault.IsShort)
            {
                result.NoteCut(at);
            }
            else
            {
                result.Skip(at, fault.Reason, lines);
            }
        }

        if (hasTransactions)
        {
            result.Warn(
                "It has rows of transaction controllers. If their own requests are logged too, the total counts both."
            );
        }

        requests.Finish();
    }

    /// <returns>What is wrong with the row, or null.</returns>
    private RowFault? Take(in SepReader.Row row, Location at)
    {
        if (layout is null || row.ColCount < layout.Width || Number(Cell(row, layout.Elapsed)) is not { } elapsed)
        {
            return TakeOther(row, at);
        }

        if (!RequestLog.IsDuration(elapsed) || Flag(Cell(row, layout.Success)) is not { } succeeded)
        {
            return new RowFault("its success is neither true nor false, or its elapsed time is impossible.");
        }

        if (Number(Cell(row, layout.SampleCount)) > 1)
        {
            throw at.Error(
                "the row sums up several samples, as JMeter's statistical mode writes. Record with mode=Standard."
            );
        }

        var label = Cell(row, layout.Label);
        label =
            label.Contains('"') || label.Contains('\r')
                ? label.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).ReplaceLineEndings("\n")
                : label;
        var series = requests.Add(
            label,
            elapsed,
            succeeded,
            Cell(row, layout.Code),
            Stamp(Cell(row, layout.Stamp)) + elapsed
        );
        series.BytesReceived = Add(series.BytesReceived, Cell(row, layout.Bytes));
        series.BytesSent = Add(series.BytesSent, Cell(row, layout.SentBytes));
        hasTransactions |= Cell(row, layout.Message).StartsWith("Number of samples in transaction");
        return null;
    }

    private static long? Add(long? sum, ReadOnlySpan<char> bytes) =>
        Number(bytes) is < 1e12 and var more ? (sum ?? 0) + (long)more : sum;

    // A title, a header (again, where logs were joined), the first row of a file that has none, or a bad row.
    private RowFault? TakeOther(in SepReader.Row row, Location at)
    {
        var cells = new List<string>();
        for (var place = 0; place < Math.Min(row.ColCount, 1000); place++)
        {
            cells.Add(Cell(row, place).ToString());
        }

        if (cells.Contains("elapsed", StringComparer.OrdinalIgnoreCase))
        {
            layout = new Layout(cells, cells.FindLastIndex(cell => cell.Length > 0) + 1);

            if (layout.Success < 0)
            {
                throw at.Error("there is no column 'success', so failures cannot be told from successes.");
            }

            return null;
        }

        if (
            layout is null
            && cells.Count >= DefaultOrder.Length
            && Number(cells[1]) is not null
            && Flag(cells[7]) is not null
        )
        {
            // Newer versions put failureMessage before the bytes.
            string[] more =
                cells.Count > 8 && Number(cells[8]) is not null ? ["bytes"]
                : cells.Count > 9 ? ["failureMessage", "bytes"]
                : [];
            layout = new Layout([.. DefaultOrder, .. more], cells.Count);
            return Take(row, at);
        }

        if (layout is null)
        {
            return at.Line <= MaxTitleRows && Stamp(cells[0]) is null
                ? null
                : new RowFault("with no header, the columns must be in JMeter's default order.");
        }

        return row.ColCount < layout.Width
            ? new RowFault($"it has only {row.ColCount} of {layout.Width} values.", IsShort: true)
            : new RowFault("its elapsed time is no number.");
    }

    /// <summary>The place of each column; -1 for one that is absent.</summary>
    private sealed class Layout(List<string> names, int width)
    {
        public int Width => width;

        public int Stamp { get; } = Find(names, "timeStamp");

        public int Elapsed { get; } = Find(names, "elapsed");

        public int Label { get; } = Find(names, "label");

        public int Code { get; } = Find(names, "responseCode");

        public int Message { get; } = Find(names, "responseMessage");

        public int Success { get; } = Find(names, "success");

        public int Bytes { get; } = Find(names, "bytes");

        public int SentBytes { get; } = Find(names, "sentBytes");

        public int SampleCount { get; } = Find(names, "SampleCount");

        private static int Find(List<string> names, string name) =>
            names.FindIndex(one => one.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <param name="IsShort">The row lacks columns, as the last row of a file that was cut off does.</param>
    private sealed record RowFault(string Reason, bool IsShort = false);
}
