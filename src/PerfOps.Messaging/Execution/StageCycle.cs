using PerfOps.Text;

namespace PerfOps.Messaging.Execution;

/// <summary>A value that changes by stage. The stages start over when they have ended.</summary>
internal sealed class StageCycle<T>(IReadOnlyList<(T Value, TimeSpan Duration)> stages)
{
    private readonly long length = stages.Sum(stage => stage.Duration.Ticks);

    /// <summary>A value that never changes.</summary>
    public StageCycle(T value)
        : this([(value, Durations.MaxDuration)]) { }

    public IReadOnlyList<(T Value, TimeSpan Duration)> Stages => stages;

    public T Max { get; } = stages.Max(stage => stage.Value)!;

    public T At(TimeSpan elapsed)
    {
        var left = elapsed.Ticks % length;
        var index = 0;
        while (left >= stages[index].Duration.Ticks)
        {
            left -= stages[index].Duration.Ticks;
            index++;
        }

        return stages[index].Value;
    }
}
