using PerfOps.Engine.Steps;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine.RequestLogs;

/// <summary>One row of a request log. It holds no URL, header or body, and so no secret.</summary>
/// <param name="Time">When it was sent, in UTC. For one that was interrupted or dropped, when that happened.</param>
internal readonly record struct RequestRow(DateTime Time, string Series, RequestOutcome Outcome)
{
    /// <summary>The names of a log's columns, in their order.</summary>
    public static readonly string[] Columns =
    [
        "time",
        "run",
        "series",
        "outcome",
        "status",
        "latency_ms",
        "lag_ms",
        "dns_ms",
        "connect_ms",
        "tls_ms",
        "first_byte_ms",
        "download_ms",
        "bytes_sent",
        "bytes_received",
        "cause",
        "trace_id",
        "run_seconds",
    ];

    /// <summary>Counts the runs of a test from 1.</summary>
    public int Run { get; init; }

    public string? Status { get; init; }

    public TimeSpan? Latency { get; init; }

    public TimeSpan? Lag { get; init; }

    /// <summary>What it took to open a connection, if one was opened.</summary>
    public TimingPhase[]? Phases { get; init; }

    public TimeSpan? FirstByte { get; init; }

    public TimeSpan Download { get; init; }

    public long BytesSent { get; init; }

    public long BytesReceived { get; init; }

    public string? Cause { get; init; }

    public string? TraceId { get; init; }

    /// <summary>
    /// The time over which the series' throughput is counted. Only its last row in a whole run has it, which also
    /// tells a reader that no row is missing.
    /// </summary>
    public double? RunSeconds { get; init; }

    /// <param name="origin">The moment at which the run's clock stood at zero.</param>
    public static RequestRow Of(string series, StepSample sample, DateTime origin)
    {
        var outcome = sample.Outcome;
        return new(origin + sample.Sent, series, outcome.Failure is null ? RequestOutcome.Ok : RequestOutcome.Failed)
        {
            Status = outcome.Status,
            Latency = sample.Latency,
            Lag = sample.Sent - sample.Due,
            Phases = outcome.Phases,
            FirstByte = outcome.FirstByte,
            Download = outcome.Download,
            BytesSent = outcome.BytesSent,
            BytesReceived = outcome.BytesReceived,
            Cause = outcome.Failure is { } failure ? Excerpts.Start(failure.Cause, ErrorGroup.MaxTextLength) : null,
            TraceId = sample.TraceId,
        };
    }

    /// <summary>The reverse of <see cref="Of"/>, for a request that has a latency.</summary>
    public StepSample ToSample(DateTime origin)
    {
        var failure = Outcome == RequestOutcome.Ok ? null : new StepFailure(Cause ?? "Failed");
        var outcome = new StepOutcome(failure, Status, BytesSent, BytesReceived)
        {
            Phases = Phases,
            FirstByte = FirstByte,
            Download = Download,
        };
        var sent = Time - origin;
        var service = Latency!.Value - (Lag ?? TimeSpan.Zero);
        return new StepSample(outcome, sent - Lag, sent, service, sent + service) { TraceId = TraceId };
    }

    /// <param name="name">One of <see cref="DistributionNames.Phases"/>.</param>
    public TimeSpan? Phase(string name)
    {
        TimeSpan? sum = null;
        foreach (var phase in Phases ?? [])
        {
            sum = phase.Name == name ? sum.GetValueOrDefault() + phase.Duration : sum;
        }

        return sum;
    }
}
