namespace PerfOps.Formats.Results.Wrk;

/// <summary>The lines that wrk or wrk2 prints for one test.</summary>
/// <param name="url">Null when the line that names it is missing.</param>
internal sealed partial class WrkTest(string? url, Location start)
{
    private readonly List<(string Statistic, double? Milliseconds)> latency = [];
    private bool isUncorrected;
    private string? threads;
    private string? connections;
    private double? responses;
    private double? seconds;
    private double? bytes;
    private double? rate;
    private double refused;
    private double socketErrors;
    private double timeouts;

    public Location At => start;

    public bool IsFinished => responses is not null && rate is not null;

    public void Take(string[] words, Location at)
    {
        switch (words)
        {
            case [var threadCount, "threads", "and", var connectionCount, "connections"]:
                threads = threadCount;
                connections = connectionCount;
                break;

            // After the latency that counts from when each request was due, wrk2 may print that from when it was sent.
            case ["Latency", "Distribution", ..]:
                isUncorrected = words.Contains("Uncorrected");
                break;
            case ["Latency", var mean, var deviation, var max, _]:
                latency.Add(("mean", Milliseconds(mean)));
                latency.Add(("stddev", Milliseconds(deviation)));
                latency.Add(("max", Milliseconds(max)));
                break;
            case [[.. var rank, '%'], var time] when !isUncorrected:
                latency.Add(($"p({rank})", Milliseconds(time)));
                break;

            // Of wrk2's spectrum, the rows that its short list of percentiles lacks.
            case [var value, "0.000000" or "0.950000", _, _] when !isUncorrected:
                latency.Add((words[1] == "0.000000" ? "min" : "p95", Number(value)));
                break;
            case [var count, "requests", "in", var time, var size, "read"]:
                responses = Count(count, at);
                seconds = Milliseconds(time.TrimEnd(',')) / 1000;
                bytes = Bytes(size);
                break;
            case [
                "Socket",
                "errors:",
                "connect",
                var connect,
                "read",
                var read,
                "write",
                var write,
                "timeout",
                var late,
            ]:
                socketErrors = Count(connect, at) + Count(read, at) + Count(write, at);
                timeouts = Count(late, at);
                break;
            case ["Socket", "errors:", ..]:
                throw at.Error("expected the counts of connect, read, write and timeout.");
            case ["Non-2xx", .., var count]:
                refused = Count(count, at);
                break;
            case ["Requests/sec:", var figure]:
                rate = Count(figure, at);
                break;
        }
    }

    public void WriteTo(ResultDraft result, string run)
    {
        // A timeout is a response that came late, while a socket error is a request that got none.
        var answered = responses.GetValueOrDefault();
        var count = answered + socketErrors;
        var figures = SummaryStatistics.Counted(
            count,
            Math.Min(answered, refused + timeouts) + socketErrors,
            answered > 0 ? rate * count / answered : 0
        );
        figures["bytes_received"] = bytes;

        // With nothing recorded, as when wrk2 ends within its calibration, the times are zeros.
        if (latency.Exists(figure => figure is ("max", > 0)))
        {
            figures.SetLatency(latency);
        }

        var series = figures.WriteTo(result.SeparateSeries(Name(), run));
        series.Parameters = SeriesParameters.Of([("threads", threads), ("connections", connections)]);
        result.Run(run).Seconds = answered > 0 && rate >= 1 ? answered / rate : seconds;
        if (refused > 0 && figures["ok"] > 0)
        {
            result.Warn(SummaryStatistics.IncludesFailures);
        }

        if (timeouts > 0)
        {
            result.Warn("wrk's timeouts count as failed requests. Its latency may leave them out, and so be too low.");
        }
    }

    private static double? Number(string text) =>
        Numbers.Parse(text, NumberStyles.AllowDecimalPoint) is >= 0 and < 1e15 and var value ? value : null;

    private static double Count(string text, Location at) =>
        Number(text.TrimEnd(',')) ?? throw at.Error("expected a number.");

    private static double? Milliseconds(string text)
    {
        var parts = Amount().Match(text).Groups;
        return Number(parts["number"].Value) * Durations.UnitSeconds(parts["unit"].Value) * 1000;
    }

    private static double? Bytes(string text)
    {
        var parts = Amount().Match(text).Groups;
        var power = Array.IndexOf(["B", "KB", "MB", "GB", "TB"], parts["unit"].Value);
        return power >= 0 && Number(parts["number"].Value) is < 1e4 and var number
            ? Math.Round(number * Math.Pow(1024, power))
            : null;
    }

    // The host is left out, so that a baseline from another one compares.
    private string Name() =>
        Uri.TryCreate(Secrets.SafeUrl(url ?? ""), UriKind.Absolute, out var parsed)
            ? Uri.UnescapeDataString(parsed.AbsolutePath)
            : "wrk";

    [GeneratedRegex("^(?<number>[0-9.]+)(?<unit>[A-Za-z]+)$")]
    private static partial Regex Amount();
}
