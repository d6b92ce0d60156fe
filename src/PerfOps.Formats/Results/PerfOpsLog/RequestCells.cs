using PerfOps.Engine.RequestLogs;
using PerfOps.Engine.Steps;

namespace PerfOps.Formats.Results.PerfOpsLog;

/// <summary>The text of one row of a request log, in the order of <see cref="RequestRow.Columns"/>.</summary>
internal sealed class RequestCells
{
    private const double Largest = 1e12;

    private static readonly Dictionary<string, int> Places = RequestRow
        .Columns.Index()
        .ToDictionary(column => column.Item, column => column.Index);

    private static readonly Dictionary<string, RequestOutcome> Outcomes = Enum.GetValues<RequestOutcome>()
        .ToDictionary(outcome => outcome.ToString(), StringComparer.OrdinalIgnoreCase);

    private static readonly (string Name, string Column)[] Openings =
    [
        (DistributionNames.Dns, "dns_ms"),
        (DistributionNames.Connect, "connect_ms"),
        (DistributionNames.Tls, "tls_ms"),
    ];

    private readonly string[] cells = new string[RequestRow.Columns.Length];
    private string? firstFault;

    /// <summary>Empty for a cell with no value.</summary>
    public string this[int column]
    {
        get => cells[column];
        set => cells[column] = value;
    }

    /// <param name="fault">What is wrong with the row, or null.</param>
    public RequestRow ToRow(out string? fault)
    {
        firstFault = null;
        var time = ResultDraft.Time(Text("time"));
        Require(time?.Year is >= 1970 and < 5000, "its time is no date.");
        Require(Text("series") is not null, "it names no series.");
        var isKnown = Outcomes.TryGetValue(Text("outcome") ?? "", out var outcome);
        Require(isKnown, "its outcome is none of ok, failed, interrupted and dropped.");
        var row = new RequestRow(time.GetValueOrDefault().UtcDateTime, Text("series") ?? "", outcome)
        {
            Run = (int)Math.Min(Number("run") ?? 1, int.MaxValue),
            Status = Text("status"),
            Latency = Duration("latency_ms"),
            Lag = Duration("lag_ms"),
            Phases = Phases(),
            FirstByte = Duration("first_byte_ms"),
            Download = Duration("download_ms") ?? TimeSpan.Zero,
            BytesSent = (long)(Number("bytes_sent") ?? 0),
            BytesReceived = (long)(Number("bytes_received") ?? 0),
            Cause = Text("cause"),
            TraceId = Text("trace_id"),
            RunSeconds = Number("run_seconds") is > 0 and var seconds ? seconds : null,
        };
        Require(
            row.Latency is not null || outcome is not (RequestOutcome.Ok or RequestOutcome.Failed),
            "it has no latency."
        );
        Require(!(row.Lag > row.Latency), "its lag is longer than its latency.");
        fault = firstFault;
        return row;
    }

    private void Require(bool holds, string otherwise) => firstFault ??= holds ? null : otherwise;

    private string? Text(string column) => cells[Places[column]] is { Length: > 0 } text ? text : null;

    // No number here has a separator of thousands, so a comma is a spreadsheet's decimal sign.
    private double? Number(string column)
    {
        if (Text(column)?.Replace(',', '.') is not { } text)
        {
            return null;
        }

        if (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && number is >= 0 and < Largest
        )
        {
            return number;
        }

        firstFault ??= $"its {column} is no possible number.";
        return null;
    }

    private TimeSpan? Duration(string column) =>
        Number(column) is { } ms ? TimeSpan.FromTicks((long)Math.Round(ms * TimeSpan.TicksPerMillisecond)) : null;

    private TimingPhase[]? Phases()
    {
        TimingPhase[]? phases = null;
        foreach (var (name, column) in Openings)
        {
            phases = Duration(column) is { } duration ? [.. phases ?? [], new(name, duration)] : phases;
        }

        return phases;
    }
}
