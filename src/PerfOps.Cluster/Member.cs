using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Cluster;

/// <summary>What the coordinator knows of one host: its clock, and the last that it heard of the present run. Thread-safe.</summary>
internal sealed class Member
{
    /// <summary>Longer than a worker's own patience, so that a host that is given up has stopped.</summary>
    public static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);

    private const int ClockSamples = 5;

    private static readonly TimeSpan BetweenJobs = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private readonly IHostLink link;
    private readonly TimeProvider time;
    private long heardAt;
    private long? jobSentAt;
    private long latestEcho;
    private int samples;
    private int run;

    public Member(IHostLink link, string name, TimeProvider time)
    {
        (this.link, this.time, Name, heardAt) = (link, time, name, time.GetTimestamp());
        link.Listener = Hear;
    }

    public string Name { get; }

    public string? Group => link.Group;

    /// <summary>How far its clock is ahead, by the quickest exchange so far.</summary>
    public TimeSpan Offset { get; private set; }

    /// <summary>Half that exchange's round trip.</summary>
    public TimeSpan Uncertainty { get; private set; } = TimeSpan.MaxValue;

    public bool KnowsClock => samples >= ClockSamples;

    public Report Latest { get; private set; } = new(0, 0, 0, Phase.Idle);

    /// <summary>Why it is given up; null while it answers.</summary>
    public string? Loss =>
        Latest.Phase == Phase.Done ? null
        : link.Broken is { } why ? $"It was lost: {why}"
        : time.GetElapsedTime(Interlocked.Read(ref heardAt)) > LongestSilence
            ? $"It has not answered for {Durations.Format(LongestSilence)}."
        : null;

    public void Begin(int number)
    {
        lock (gate)
        {
            (run, Latest, jobSentAt, heardAt) = (number, new(0, 0, 0, Phase.Idle), null, time.GetTimestamp());
        }
    }

    /// <param name="job">Sent along, now and then, until the host has it.</param>
    public void Send(Order order, Job? job = null)
    {
        var isDue =
            job is not null
            && Latest.Phase == Phase.Idle
            && !(jobSentAt is { } last && time.GetElapsedTime(last) < BetweenJobs);
        jobSentAt = isDue ? time.GetTimestamp() : jobSentAt;
        link.Send(order with { SentAt = time.GetUtcNow().UtcTicks, Job = isDue ? job : null });
    }

    public HostFigures Describe() =>
        new(
            Name,
            Group,
            ClockOffsetMs: samples == 0 ? null : Math.Round(Offset.TotalMilliseconds, 3),
            ClockUncertaintyMs: samples == 0 ? null : Math.Round(Uncertainty.TotalMilliseconds, 3),
            Problem: Latest.Refusal ?? Loss
        );

    private void Hear(Report report)
    {
        var half = (time.GetUtcNow().UtcTicks - report.Echo) / 2;
        lock (gate)
        {
            (heardAt, samples) = (time.GetTimestamp(), samples + 1);
            if (half >= 0 && half < Uncertainty.Ticks)
            {
                (Uncertainty, Offset) = (new TimeSpan(half), new TimeSpan(report.ReceivedAt - report.Echo - half));
            }

            if (
                report.Run == run
                && report.Phase >= Latest.Phase
                && (report.Echo >= latestEcho || report.Phase > Latest.Phase)
            )
            {
                var (known, fresh) = (Latest.Figures, report.Figures);
                latestEcho = report.Echo;
                Latest = report with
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
