using System.Text.Json;
using nietras.SeparatedValues;
using PerfOps.Engine.RequestLogs;

namespace PerfOps.Formats.Results.PerfOpsLog;

/// <summary>PerfOps's own request log, as CSV or as JSON lines.</summary>
internal static class RequestLogFormat
{
    private static readonly string[] Telling = ["time", "series", "outcome", "latency_ms"];

    public static bool Recognises(ResultSource source) =>
        source.Head is ['{', ..]
            ? Array.TrueForAll(
                ["\"time\":", "\"run\":", "\"series\":", "\"outcome\":"],
                source.Head.Split('\n', 2)[0].Contains
            )
            : CsvTable.HasHeader(source.Head, Telling.Length, Telling);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var runs = new LoggedRuns(result);
        source.Stream(text =>
        {
            if (source.Head is ['{', ..])
            {
                ReadJson(new LineReader(text, source.FileName), result, runs);
            }
            else
            {
                ReadCsv(text, source, result, runs);
            }
        });
        runs.Finish();
    }

    private static void ReadCsv(TextReader text, ResultSource source, ResultDraft result, LoggedRuns runs)
    {
        int[]? places = null;
        var width = 0;
        var cells = new RequestCells();
        RowFault? Take(in SepReader.Row row, Location at)
        {
            // A header comes again where the logs of several shards were joined.
            if (places is null || (row.ColCount >= width && CsvLog.Cell(row, places[0]) is "time"))
            {
                var header = CsvLog.Cells(row);
                if (Array.TrueForAll(Telling, name => CsvLog.Place(header, name) >= 0))
                {
                    places = Array.ConvertAll(RequestRow.Columns, name => CsvLog.Place(header, name));
                    width = places.Max() + 1;
                }

                return null;
            }

            if (row.ColCount < width)
            {
                return RowFault.Short(row.ColCount, width);
            }

            for (var column = 0; column < places.Length; column++)
            {
                var cell = CsvLog.Text(row, places[column]);
                cells[column] = (
                    cell is ['\'', .. var rest] && RequestRowEncoder.NeedsGuard(rest) ? rest : cell
                ).ToString();
            }

            return Add(cells, runs) is { } fault ? new RowFault(fault) : null;
        }

        CsvLog.Read(text, CsvTable.Sniff(source.Head), source.FileName, result, Take);
    }

    private static void ReadJson(LineReader lines, ResultDraft result, LoggedRuns runs)
    {
        var cells = new RequestCells();
        while (lines.Next(out var line))
        {
            if (!line.IsWhiteSpace() && (Fill(cells, line.ToString()) ?? Add(cells, runs)) is { } fault)
            {
                result.SkipLine(lines.At, fault, lines.IsUnfinished);
            }
        }
    }

    /// <returns>What is wrong with the line, or null.</returns>
    private static string? Fill(RequestCells cells, string line)
    {
        try
        {
            using var json = JsonDocument.Parse(line);
            for (var column = 0; column < RequestRow.Columns.Length; column++)
            {
                cells[column] = json.RootElement.TryGetProperty(RequestRow.Columns[column], out var value)
                    ? value.ToString()
                    : "";
            }

            return null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return "it is no JSON object.";
        }
    }

    /// <returns>What is wrong with the row, or null.</returns>
    private static string? Add(RequestCells cells, LoggedRuns runs)
    {
        var row = cells.ToRow(out var fault);
        if (fault is null)
        {
            runs.Add(row);
        }

        return fault;
    }
}
