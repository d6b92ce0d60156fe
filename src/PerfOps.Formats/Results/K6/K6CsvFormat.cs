using nietras.SeparatedValues;

namespace PerfOps.Formats.Results.K6;

/// <summary>k6's CSV output, a row for each value of each metric.</summary>
internal sealed class K6CsvFormat(ResultDraft result, string source, K6Tags tags)
{
    // In a run this long, time stamps in whole seconds move the throughput by 1% at most.
    private const double SecondsToHideRounding = 100;

    private readonly K6Points points = new(result, tags);
    private Layout? layout;
    private bool hasFractions;

    public static bool Recognises(ResultSource source) =>
        source.Head is not ['{' or '[' or '<', ..] && CsvTable.HasHeader(source.Head, 2, "metric_name", "metric_value");

    public static void Read(ResultSource source, ResultDraft result) =>
        source.Stream(text =>
            new K6CsvFormat(result, source.FileName, new K6Tags(result)).Read(text, CsvTable.Sniff(source.Head))
        );

    private void Read(TextReader text, char separator)
    {
        CsvLog.Read(text, separator, source, result, Take);
        points.Finish();
        if (!hasFractions && result.Run().Seconds is < SecondsToHideRounding and var seconds)
        {
            result.Warn(
                $"Its time stamps are whole seconds, so its duration of {NumberFormat.Number(seconds)} s, on which the "
                    + "throughput rests, may be a second off. Record with K6_CSV_TIME_FORMAT=unix_milli."
            );
        }
    }

    // k6 writes no thousands separators, so a comma is a spreadsheet's decimal one.
    private static double? Number(ReadOnlySpan<char> text) =>
        Numbers.Finite(text.Contains(',') ? text.ToString().Replace(',', '.') : text);

    // The size of a number tells seconds from milliseconds, microseconds and nanoseconds.
    private static double? Milliseconds(ReadOnlySpan<char> stamp) =>
        Numbers.Whole(stamp) switch
        {
            < 100_000_000_000 and var seconds => seconds * 1e3,
            < 100_000_000_000_000 and var milliseconds => milliseconds,
            < 100_000_000_000_000_000 and var microseconds => microseconds / 1e3,
            { } nanoseconds => nanoseconds / 1e6,
            null => stamp.Contains('T')
                ? (ResultDraft.Time(stamp) - DateTimeOffset.UnixEpoch)?.TotalMilliseconds
                : null,
        };

    // A spreadsheet writes true and false in its own way, and a data frame gives a status a decimal place.
    private static ReadOnlySpan<char> TagIn(in SepReader.Row row, int place, Layout columns) =>
        CsvLog.Text(row, place) switch
        {
            var text when place == columns.Expected && CsvLog.Flag(text) is { } flag => flag ? "true" : "false",
            [.. var status, '.' or ',', '0'] when place == columns.Status => status,
            var text => text,
        };

    private RowFault? Take(in SepReader.Row row, Location at)
    {
        if (layout is null || row.ColCount < layout.Width || Number(CsvLog.Cell(row, layout.Value)) is not { } value)
        {
            return TakeOther(row);
        }

        var metric = CsvLog.Cell(row, layout.Metric);
        var time = Milliseconds(CsvLog.Cell(row, layout.Stamp));
        hasFractions |= time % 1000 > 0;
        ReadTags(row, layout);
        if (!K6Points.IsRequest(metric))
        {
            return !metric.IsEmpty && points.Add(metric, value, time)
                ? null
                : new RowFault("it names no metric, or one too many.");
        }

        var isTaken = points.AddRequest(
            metric,
            value,
            time,
            CsvLog.Cell(row, layout.Method),
            CsvLog.Text(row, layout.Name) is [_, ..] name ? name : CsvLog.Text(row, layout.Url),
            TagIn(row, layout.Status, layout),
            CsvLog.Flag(CsvLog.Cell(row, layout.Expected))
        );
        return isTaken ? null : new RowFault("its duration is impossible.");
    }

    private void ReadTags(in SepReader.Row row, Layout columns)
    {
        tags.Clear();
        foreach (var (place, name) in columns.Tags)
        {
            tags.Add(name, TagIn(row, place, columns));
        }

        // The script's own tags are written as a=1&b=2 with no escapes, so only an & before a further = ends a value.
        var rest = CsvLog.Text(row, columns.ExtraTags);
        while (rest.IndexOf('=') is >= 0 and var equals)
        {
            var name = rest[..equals];
            rest = rest[(equals + 1)..];
            var first = rest.IndexOf('&');
            var next = first < 0 ? -1 : rest[first..].IndexOf('=');
            var end = next < 0 ? rest.Length : rest[..(first + next)].LastIndexOf('&');
            tags.Add(name, rest[..end]);
            rest = rest[Math.Min(end + 1, rest.Length)..];
        }
    }

    // A title, a header (again, where logs were joined) or a bad row.
    private RowFault? TakeOther(in SepReader.Row row)
    {
        var found = new Layout(CsvLog.Cells(row));
        if (found is { Metric: >= 0, Value: >= 0 })
        {
            layout = found;
            return null;
        }

        if (layout is null)
        {
            return null;
        }

        return row.ColCount < layout.Width
            ? RowFault.Short(row.ColCount, layout.Width)
            : new RowFault("its value is no number.");
    }

    /// <summary>The place of each column; -1 for one that is absent.</summary>
    private sealed class Layout(List<string> names)
    {
        private static readonly string[] NoTags =
        [
            "",
            "metric_name",
            "timestamp",
            "metric_value",
            "extra_tags",
            "metadata",
        ];

        public int Width { get; } = names.FindLastIndex(name => name.Length > 0) + 1;

        public int Metric { get; } = CsvLog.Place(names, "metric_name");

        public int Stamp { get; } = CsvLog.Place(names, "timestamp");

        public int Value { get; } = CsvLog.Place(names, "metric_value");

        public int Method { get; } = CsvLog.Place(names, "method");

        public int Name { get; } = CsvLog.Place(names, "name");

        public int Url { get; } = CsvLog.Place(names, "url");

        public int Status { get; } = CsvLog.Place(names, "status");

        public int Expected { get; } = CsvLog.Place(names, "expected_response");

        public int ExtraTags { get; } = CsvLog.Place(names, "extra_tags");

        /// <summary>The columns of k6's own tags.</summary>
        public List<(int Place, string Name)> Tags { get; } =
        [
            .. names
                .Select((name, place) => (place, Name: name.ToLowerInvariant()))
                .Where(column => !NoTags.Contains(column.Name)),
        ];
    }
}
