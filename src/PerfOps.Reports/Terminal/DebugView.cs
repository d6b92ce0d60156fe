using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Terminal;

/// <summary>
/// One request of Debug-PerfScenario as it shows at the prompt: what went out, what came back, and the outcome.
/// </summary>
internal static class DebugView
{
    private const int MaxBodyLines = 12;
    private const int MaxBodyLength = 800;

    public static string Render(DebugRow row, bool useColour)
    {
        string Paint(string text, int code) => useColour ? $"\e[{code}m{text}\e[0m" : text;

        var name = row.Scenario == row.Step ? row.Step : $"{row.Scenario}/{row.Step}";
        var outcome = row.Failure is null ? Paint("OK", 32) : Paint("FAILED", 31);
        var lines = new List<string>();
        if (row.Uri is not null)
        {
            lines.Add($"> {row.Method} {row.Uri}");
            lines.AddRange(row.RequestHeaders.Select(header => $"> {header.Key}: {header.Value}"));
            lines.AddRange(BodyLines(row.RequestBody, nameof(row.RequestBody)).Select(line => $">   {line}"));
        }

        if (row.Status is not null)
        {
            lines.Add($"< {row.Status}");
        }

        lines.AddRange(row.ResponseHeaders.Select(header => $"< {header.Key}: {header.Value}"));
        lines.AddRange(BodyLines(row.ResponseBody, nameof(row.ResponseBody)).Select(line => $"<   {line}"));
        lines.AddRange(row.Extracted.Select(one => $"{one.Key} = {Excerpts.Start(one.Value, MaxBodyLength)}"));
        if (row.Unmet is { } unmet)
        {
            lines.Add(unmet);
        }

        var shown = lines.ConvertAll(line => "  " + LogText.Line(line));
        if (row.Failure is { } failure)
        {
            shown.Add("  " + Paint(LogText.Line(failure), 31));
        }

        var heading = $"{outcome}  {LogText.Line(name)}  {NumberFormat.Milliseconds(row.DurationMs)}";
        return string.Join('\n', shown.Prepend(heading));
    }

    private static List<string> BodyLines(string? body, string property)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var start = Excerpts.Start(PageText.IfLongerThan(MaxBodyLength, body ?? ""), MaxBodyLength);
        var lines = start.Split('\n', Tidy);
        var isWhole = lines.Length <= MaxBodyLines && start == (body ?? "");
        return isWhole ? [.. lines] : [.. lines.Take(MaxBodyLines), $"(the rest is in .{property})"];
    }
}
