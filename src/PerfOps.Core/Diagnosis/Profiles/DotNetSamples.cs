using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Microsoft.Diagnostics.Tracing;
using Microsoft.Diagnostics.Tracing.Etlx;
using Microsoft.Diagnostics.Tracing.EventPipe;
using Microsoft.Diagnostics.Tracing.Parsers.Clr;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Reads the samples of a .nettrace file. Its profiler looks at every thread, so most of what it saw is threads that
/// had nothing to do, and those are left out.
/// </summary>
internal sealed class DotNetSamples(DotNetFrames frames, long idleUntil)
{
    private readonly List<StackSample> samples = [];
    private readonly HashSet<CallStackIndex> seenWhileIdle = [];
    private readonly HashSet<int> waitingForLock = [];
    private readonly Dictionary<int, List<long>> looks = [];
    private long? pausedSince;

    /// <param name="idleUntil">A timestamp up to which the process had no request.</param>
    public static List<StackSample> Read(string path, long idleUntil)
    {
        var options = new TraceLogOptions { ContinueOnError = true, ConversionLog = TextWriter.Null };
        using var log = new TraceLog(TraceLog.CreateFromEventPipeDataFile(path, options: options));
        var reader = new DotNetSamples(new DotNetFrames(new NativeMaps(path)), idleUntil);
        var events = log.Events.GetSource();
        new SampleProfilerTraceEventParser(events).ThreadSample += reader.TakeLook;
        events.Clr.GCAllocationTick += reader.TakeAllocation;
        events.Clr.ContentionStart += start => reader.waitingForLock.Add(start.ThreadID);
        events.Clr.ContentionStop += stop => reader.waitingForLock.Remove(stop.ThreadID);

        // The profiler itself stops all threads too, for another reason.
        events.Clr.GCSuspendEEStart += start =>
            reader.pausedSince = start.Reason is GCSuspendEEReason.SuspendForGC or GCSuspendEEReason.SuspendForGCPrep
                ? At(start)
                : reader.pausedSince;
        events.Clr.GCRestartEEStop += reader.TakeRestart;
        events.Process();

        var interval = reader.Interval();
        return reader.samples.ConvertAll(sample =>
            sample.Kind is SampleKind.Allocating or SampleKind.Paused ? sample : sample with { Ms = interval }
        );
    }

    // It is called obsolete only to discourage it. No other time of an event is on the clock of the requests.
#pragma warning disable CS0618
    private static long At(TraceEvent moment) => moment.TimeStampQPC;
#pragma warning restore CS0618

    // The profiler aims at a millisecond, and takes longer on a busy machine. Its gaps during collections are not its
    // own.
    private double Interval()
    {
        var times = looks.Values.MaxBy(one => one.Count) ?? [];
        var gaps = times
            .Zip(times.Skip(1), (from, to) => Stopwatch.GetElapsedTime(from, to).TotalMilliseconds)
            .ToList();
        var paused = samples.Where(sample => sample.Kind == SampleKind.Paused).Sum(sample => sample.Ms);
        return gaps.Count == 0 ? 1 : Math.Max(gaps.Median(), (gaps.Sum() - paused) / gaps.Count);
    }

    private void TakeLook(ClrThreadSampleTraceData look)
    {
        looks.TryAdd(look.ThreadID, []);
        looks[look.ThreadID].Add(At(look));
        if (look.CallStack() is not { } stack)
        {
            return;
        }

        var isInNativeCode = look.Type != ClrThreadSampleType.Managed;
        if (At(look) <= idleUntil && isInNativeCode)
        {
            seenWhileIdle.Add(stack.CallStackIndex);
        }

        var (path, isOnPool) = frames.Of(stack);
        var isForRequest = isOnPool && path.Any(frame => frame.IsOwn) && !seenWhileIdle.Contains(stack.CallStackIndex);
        if (isForRequest || (!isInNativeCode && isOnPool && path.Count > 0))
        {
            var kind =
                waitingForLock.Contains(look.ThreadID) || DotNetFrames.IsAtLock(path) ? SampleKind.WaitingForLock
                : isInNativeCode && path[^1].IsOwn ? SampleKind.InRuntime
                : SampleKind.Busy;
            samples.Add(new StackSample(kind, path, Ms: 0) { At = At(look) });
        }
    }

    private void TakeAllocation(GCAllocationTickTraceData tick) =>
        samples.Add(
            new StackSample(SampleKind.Allocating, tick.CallStack() is { } stack ? frames.Of(stack).Frames : [], Ms: 0)
            {
                At = At(tick),
                Bytes = tick.AllocationAmount64,
                Type = DotNetFrames.ShortType(tick.TypeName),
            }
        );

    private void TakeRestart(GCNoUserDataTraceData restart)
    {
        if (pausedSince is { } since)
        {
            var ms = Stopwatch.GetElapsedTime(since, At(restart)).TotalMilliseconds;
            samples.Add(new StackSample(SampleKind.Paused, [], ms) { At = since });
            pausedSince = null;
        }
    }
}
