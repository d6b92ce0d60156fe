using System.Diagnostics;
using PerfOps.Engine.Steps;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Protocols.Streams;

/// <summary>
/// When the events of one stream came, in bounded memory. Its times are <see cref="Stopwatch"/> timestamps.
/// </summary>
/// <param name="start">When the stream was asked for.</param>
internal sealed class EventTimes(long start)
{
    private Dictionary<double, long>? gaps;
    private long first;

    public long Count { get; private set; }

    public long Latest { get; private set; }

    public void Add(long at)
    {
        if (Count == 0)
        {
            first = at;
        }
        else
        {
            gaps ??= [];
            var gap = BucketLayout.Round(Stopwatch.GetElapsedTime(Latest, at).TotalMilliseconds);
            gaps[gap] = gaps.GetValueOrDefault(gap) + 1;
        }

        Latest = at;
        Count++;
    }

    public List<MetricSample> ToMetrics()
    {
        List<MetricSample> metrics = [new(ProtocolMetrics.Events, Count, Units.Count, MetricDirection.HigherIsBetter)];
        if (Count == 0)
        {
            return metrics;
        }

        // A message may have been waiting before its step began.
        var begin = Math.Min(start, first);
        var untilFirst = Stopwatch.GetElapsedTime(begin, first).TotalMilliseconds;
        metrics.Add(new MetricSample(ProtocolMetrics.FirstEvent, untilFirst, Units.Milliseconds));
        if (Stopwatch.GetElapsedTime(begin, Latest).TotalSeconds is > 0 and var seconds)
        {
            metrics.Add(
                new(ProtocolMetrics.EventsPerSecond, Count / seconds, Units.PerSecond, MetricDirection.HigherIsBetter)
            );
        }

        foreach (var (gap, times) in gaps ?? [])
        {
            metrics.Add(new MetricSample(ProtocolMetrics.EventGap, gap, Units.Milliseconds) { Times = times });
        }

        return metrics;
    }
}
