using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Messaging.Plans;

/// <summary>Reads a plain value, or stages that are each a table of a value and a Duration.</summary>
internal static class StageCycleReader
{
    /// <param name="key">The value's key in a stage.</param>
    /// <param name="usual">The value when none is given.</param>
    public static StageCycle<T> Read<T>(Field? field, string key, Func<Field, T> read, T usual)
    {
        var items = field?.Items() ?? [];
        if (items.SkipLast(1).FirstOrDefault(item => item.Node is not MapNode) is { } endless)
        {
            throw endless.Error($"this would never end. Write each stage as a table of {key} and Duration.");
        }

        (T, TimeSpan) ReadStage(Field item)
        {
            var stage = item.Node is MapNode ? item.Map([key, "Duration"]) : null;
            var value = read(stage?.Required(key) ?? item);
            return (value, stage?.Required("Duration").PositiveDuration() ?? Durations.MaxDuration);
        }

        return items.Count == 0 ? new(usual) : new([.. items.Select(ReadStage)]);
    }
}
