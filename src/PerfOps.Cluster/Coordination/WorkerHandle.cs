using PerfOps.Cluster.Protocol;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Cluster.Coordination;

/// <summary>
/// What the coordinator knows of one host: its clock, and the last that it heard of the present run. Thread-safe.
/// </summary>
internal sealed class WorkerHandle
{
    /// <summary>Longer than a worker's own patience, so that a host that is given up has stopped.</summary>
    public static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(10);

    private const int ClockSamples = 5;

    private static readonly TimeSpan BetweenJobs = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private readonly IWorkerChannel channel;
    private readonly TimeProvider time;
    private long heardAt;
    private long? jobSentAt;
    private long latestEcho;
    private int samples;
    private int run;

    public WorkerHandle(IWorkerChannel channel, string name, TimeProvider time)
    {
        this.channel = channel;
        this.time = time;
        Name = name;
        heardAt = time.GetTimestamp();
        channel.Listener = Hear;
    }

    public string Name { get; }

    public string? Group => channel.Group;

    /// <summary>Its part of the present run, such as "1/3 of the load".</summary>
    public string Share { get; set; } = "";

    /// <summary>How far its clock is ahead, by the quickest exchange so far.</summary>
    public TimeSpan Offset { get; private set; }

    /// <summary>Half that exchange's round trip.</summary>
    public TimeSpan Uncertainty { get; private set; } = TimeSpan.MaxValue;

    public bool KnowsClock => samples >= ClockSamples;

    public WorkerStatus Latest { get; private set; } = new(0, 0, 0, WorkerState.Idle);

    /// <summary>Why it is given up; null while it answers.</summary>
    public string? Loss
    {
        get
        {
            if (Latest.Phase == WorkerState.Done)
            {
                return null;
            }

            if (channel.Failure is { } failure)
            {
                return $"It was lost: {failure.Message}";
            }

            return time.GetElapsedTime(Interlocked.Read(ref heardAt)) > MaxSilence
                ? $"It has not answered for {Durations.Format(MaxSilence)}."
                : null;
        }
    }

    public void Begin(int number)
    {
        lock (gate)
        {
            run = number;
            Latest = new(0, 0, 0, WorkerState.Idle);
            jobSentAt = null;
            heardAt = time.GetTimestamp();
        }
    }

    /// <param name="job">Sent along, now and then, until the host has it.</param>
    public void Send(WorkerCommand command, WorkerJob? job = null)
    {
        var isDue =
            job is not null
            && Latest.Phase == WorkerState.Idle
            && !(jobSentAt is { } last && time.GetElapsedTime(last) < BetweenJobs);
        jobSentAt = isDue ? time.GetTimestamp() : jobSentAt;
        channel.Send(command with { SentAt = time.GetUtcNow().UtcTicks, Job = isDue ? job : null });
    }

    public HostTotals Describe() =>
        new(
            Name,
            Group,
            ClockOffsetMs: samples == 0 ? null : Math.Round(Offset.TotalMilliseconds, 3),
            ClockUncertaintyMs: samples == 0 ? null : Math.Round(Uncertainty.TotalMilliseconds, 3),
            Problem: Latest.Refusal ?? Loss
        );

    private void Hear(WorkerStatus status)
    {
        var half = (time.GetUtcNow().UtcTicks - status.Echo) / 2;
        lock (gate)
        {
            heardAt = time.GetTimestamp();
            samples = samples + 1;
            if (half >= 0 && half < Uncertainty.Ticks)
            {
                Uncertainty = new TimeSpan(half);
                Offset = new TimeSpan(status.ReceivedAt - status.Echo - half);
            }

            if (
                status.Run == run
                && status.Phase >= Latest.Phase
                && (status.Echo >= latestEcho || status.Phase > Latest.Phase)
            )
            {
                var known = Latest.Figures;
                var fresh = status.Figures;
                latestEcho = status.Echo;
                Latest = status with
                {
                    Figures = fresh is { Timeline: [] }
                        ? fresh with
                        {
                            Timeline = known?.Timeline ?? [],
                        }
                        : fresh ?? known,
                };
            }
        }
    }
}
