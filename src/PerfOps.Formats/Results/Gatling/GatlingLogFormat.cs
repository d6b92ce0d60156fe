namespace PerfOps.Formats.Results.Gatling;

/// <summary>
/// Gatling's simulation.log as text, from version 2.0 to 3.12. The fields at the start of a record differ between
/// versions, so a record is read backwards from its OK or KO.
/// </summary>
internal static partial class GatlingLogFormat
{
    private const int MaxFields = 16;

    public static bool Recognises(ResultSource source) =>
        source.Head is not ['{' or '<', ..] && Record().IsMatch(source.Head);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var records = new GatlingRecords(result);
        source.Stream(text =>
        {
            var lines = new LineReader(text, source.FileName);
            while (lines.Next(out var line))
            {
                if (!Take(line, records))
                {
                    result.SkipLine(lines.At, "the record lacks its times, or its OK or KO.", lines.IsUnfinished);
                }
            }
        });
        records.Finish();
    }

    private static bool Take(ReadOnlySpan<char> line, GatlingRecords records)
    {
        Span<Range> fields = stackalloc Range[MaxFields];
        fields = fields[..line.Split(fields, '\t')];

        // Up to version 2.1, the scenario and the user come before the kind of record.
        var kindPlace = fields.Length > 3 && !IsKind(line[fields[0]]) && IsKind(line[fields[2]]) ? 2 : 0;
        var rest = fields[(kindPlace + 1)..];
        switch (line[fields[kindPlace]])
        {
            case "REQUEST":
                return TakeRequest(line, rest, records);

            // Versions 2.2 and 2.3 write an error under the heading of a group.
            case "ERROR"
            or "GROUP" when rest.Length == 2 && Stamp(line[rest[1]]) is not null:
                records.AddCrash(line[rest[0]]);
                return true;
            case "GROUP":
                return TakeGroup(line, rest, records);
            case "ASSERTION":
                var pickled = new byte[line.Length];
                var isBase64 = Convert.TryFromBase64Chars(line[fields[^1]], pickled, out var length);
                records.AddAssertion(isBase64 ? pickled[..length] : []);
                return true;
            case "RUN":
                records.Version = line[fields[^1]].ToString();
                return true;

            // A line that is no record continues the message of a failure.
            default:
                return true;
        }
    }

    private static bool TakeRequest(ReadOnlySpan<char> line, ReadOnlySpan<Range> fields, GatlingRecords records)
    {
        var status = StatusPlace(line, fields, earliest: 4);
        if (status < 0)
        {
            return false;
        }

        // Up to version 2.1 there are four times: the first and the last byte, of the request and of the response.
        var hasFour =
            status >= 6 && Stamp(line[fields[status - 3]]) is not null && Stamp(line[fields[status - 4]]) is not null;
        var first = status - (hasFour ? 4 : 2);
        if (Stamp(line[fields[first]]) is not { } start || Whole(line[fields[status - 1]]) is not { } end)
        {
            return false;
        }

        // A WebSocket or SSE message that nothing waited for has no end, and is no request.
        return end == long.MinValue
            || records.AddRequest(
                Path(line[fields[first - 2]]),
                line[fields[first - 1]],
                start,
                end,
                line[fields[status]] is "OK"
            );
    }

    // The path is followed by the start, the end and the sum of the requests' times.
    private static bool TakeGroup(ReadOnlySpan<char> line, ReadOnlySpan<Range> fields, GatlingRecords records)
    {
        var status = StatusPlace(line, fields, earliest: 4);
        for (var start = status - 3; start >= 1; start--)
        {
            if (Stamp(line[fields[start]]) is not null && Stamp(line[fields[start + 1]]) is not null)
            {
                return Whole(line[fields[start + 2]]) is { } sum
                    && records.AddGroup(Path(line[fields[start - 1]]).ToString(), sum, line[fields[status]] is "OK");
            }
        }

        return false;
    }

    private static int StatusPlace(ReadOnlySpan<char> line, ReadOnlySpan<Range> fields, int earliest)
    {
        for (var place = earliest; place < fields.Length; place++)
        {
            if (
                line[fields[place]] is "OK" or "KO"
                && Whole(line[fields[place - 1]]) is not null
                && Whole(line[fields[place - 2]]) is not null
            )
            {
                return place;
            }
        }

        return -1;
    }

    private static bool IsKind(ReadOnlySpan<char> field) =>
        field is "REQUEST" or "GROUP" or "USER" or "RUN" or "ERROR" or "ASSERTION";

    private static ReadOnlySpan<char> Path(ReadOnlySpan<char> groups) =>
        groups.Contains(',')
            ? groups.ToString().Replace(",", GatlingRecords.PathSeparator, StringComparison.Ordinal)
            : groups;

    private static long? Whole(ReadOnlySpan<char> text) => Numbers.Whole(text, NumberStyles.AllowLeadingSign);

    private static long? Stamp(ReadOnlySpan<char> text) => text.Length == 13 ? Whole(text) : null;

    [GeneratedRegex(
        @"^([^\t\n]*\t[^\t\n]*\t)?(RUN|REQUEST|USER)\t([^\t\n]*\t){0,4}[0-9]{13}\b",
        RegexOptions.Multiline
    )]
    private static partial Regex Record();
}
