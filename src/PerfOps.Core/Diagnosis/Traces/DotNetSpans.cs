using System.Diagnostics.Tracing;
using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Diagnostics.NETCore.Client;
using Microsoft.Diagnostics.Tracing;
using PerfOps.Diagnosis.EventPipes;

namespace PerfOps.Diagnosis.Traces;

/// <summary>
/// Listens to the activities of a .NET process, which needs no telemetry of its own for that. EF Core and SqlClient
/// have no activities, so their events stand in.
/// </summary>
internal sealed partial class DotNetSpans(Action<ReportedSpan> take)
{
    private const long MessagesAndEvents = 3;
    private const int MaxOpenCommands = 10_000;
    private const string InActivity = "Trace=*Activity.TraceId;Parent=*Activity.SpanId;Text=Command.CommandText";

    private static readonly string[] Filters =
    [
        "[AS]*/Stop:-Trace=TraceId;Id=SpanId;Parent=ParentSpanId;Start=StartTimeUtc.Ticks;Length=Duration.Ticks;"
            + "Kind;DisplayName;Tags=TagObjects.*Enumerate",
        "Microsoft.EntityFrameworkCore/Microsoft.EntityFrameworkCore.Database.Command.CommandExecuted:-"
            + $"{InActivity};Start=StartTime.UtcTicks;Length=Duration.Ticks",
        .. from library in (string[])["Microsoft", "System"]
        from moment in (string[])["Before", "After", "Error"]
        select $"SqlClientDiagnosticListener/{library}.Data.SqlClient.WriteCommand{moment}:-{InActivity};OperationId",
    ];

    private readonly Dictionary<string, double> commandStarts = [];

    /// <summary>Starts to hand on the spans of a process, on a thread of their own.</summary>
    /// <returns>Null when the process does not let us in.</returns>
    public static Task<EventPipe?> TryStartAsync(int process, Action<ReportedSpan> take)
    {
        var arguments = new Dictionary<string, string> { ["FilterAndPayloadSpecs"] = string.Join('\n', Filters) };
        var provider = new EventPipeProvider(
            "Microsoft-Diagnostics-DiagnosticSource",
            EventLevel.Verbose,
            MessagesAndEvents,
            arguments
        );
        return EventPipe.TryStartAsync(process, [provider], wantsStacks: false, new DotNetSpans(take).Read);
    }

    private static double SinceEpoch(long ticks) =>
        (double)(ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    private static long Ticks(string? text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : 0;

    private static ulong Id(string? hex) =>
        ulong.TryParse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var id) ? id : 0;

    private static Dictionary<string, string> Tags(string text)
    {
        var parts = TagStart().Split(text.EndsWith(']') ? text[..^1] : text);
        return parts.Skip(1).Chunk(2).DistinctBy(pair => pair[0]).ToDictionary(pair => pair[0], pair => pair[^1]);
    }

    private void Read(Stream events)
    {
        using var source = new EventPipeEventSource(events);
        source.Dynamic.All += Take;
        source.Process();
        if (source.EventsLost > 0)
        {
            throw new InvalidDataException("The process has dropped events.");
        }
    }

    private void Take(TraceEvent report)
    {
        if (
            report.PayloadNames is not [_, _, "Arguments"]
            || report.PayloadValue(2) is not IDictionary<string, object>[] pairs
        )
        {
            return;
        }

        var values = pairs
            .DistinctBy(pair => pair["Key"])
            .ToDictionary(pair => $"{pair["Key"]}", pair => $"{pair["Value"]}");
        string Value(string key) => values.GetValueOrDefault(key, "");
        var start = SinceEpoch(Ticks(Value("Start")));
        var length = (double)Ticks(Value("Length")) / TimeSpan.TicksPerMillisecond;
        if (values.TryGetValue("OperationId", out var command))
        {
            var now = SinceEpoch(report.TimeStamp.ToUniversalTime().Ticks);
            if (!commandStarts.Remove(command, out start))
            {
                _ = commandStarts.Count < MaxOpenCommands && commandStarts.TryAdd(command, now);
                return;
            }

            length = now - start;
        }

        var isCommand = values.ContainsKey("Text");
        var id = isCommand ? (ulong)Random.Shared.NextInt64() : Id(Value("Id"));
        take(
            new ReportedSpan(Value("Trace"), id, Id(Value("Parent")), Value("DisplayName"), start, Math.Max(0, length))
            {
                Role = Enum.TryParse<SpanRole>(Value("Kind"), out var role) ? role : SpanRole.Client,
                Scope = $"{report.PayloadValue(0)}",
                Attributes = isCommand ? new() { ["db.query.text"] = Value("Text") } : Tags(Value("Tags")),
            }
        );
    }

    // The tags come as one text, "[name, value],[name, value]", and a value may hold brackets and commas too.
    [GeneratedRegex(@"(?:^|\],)\[([a-z][\w.-]{0,99}), ")]
    private static partial Regex TagStart();
}
