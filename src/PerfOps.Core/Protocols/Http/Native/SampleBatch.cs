using PerfOps.Engine.Recording;
using PerfOps.Engine.Steps;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Gathers the samples of one event loop, so that it takes the recorder's lock once for many of them.
/// </summary>
internal sealed class SampleBatch(CompiledScenario scenario, Recorder recorder)
{
    private const int Capacity = 512;

    private readonly StepSample[] samples = new StepSample[Capacity];
    private int sampleCount;
    private int startCount;
    private TimeSpan second;

    public void AddStart(TimeSpan now)
    {
        FlushEarlierSecond(now);
        startCount++;
    }

    public void Add(in StepSample sample)
    {
        FlushEarlierSecond(sample.Ended);
        samples[sampleCount] = sample;
        sampleCount++;

        // A failure may be the one that stops the run.
        if (sampleCount == Capacity || sample.Outcome.Failure is not null)
        {
            Flush();
        }
    }

    public void Flush()
    {
        recorder.RecordIterations(scenario, second, startCount, samples.AsSpan(0, sampleCount));
        startCount = 0;
        sampleCount = 0;
    }

    // A batch holds only a count of its starts, so it must not span two slices of the timeline.
    private void FlushEarlierSecond(TimeSpan now)
    {
        var current = TimeSpan.FromSeconds(now.Ticks / TimeSpan.TicksPerSecond);
        if (current > second)
        {
            Flush();
            second = current;
        }
    }
}
