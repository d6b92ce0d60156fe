using System.Text.Json;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>Reads speedscope's format, with all its threads together.</summary>
internal static class SpeedscopeProfile
{
    private const int MaxDepth = 2000;

    /// <param name="assumeUnit">Gives the milliseconds of a weight whose unit is no time.</param>
    public static List<StackSample> Read(JsonElement file, Func<double> assumeUnit)
    {
        List<ProfileFrame> frames =
        [
            .. file.GetProperty("shared").GetProperty("frames").EnumerateArray().Select(FrameOf),
        ];
        var samples = new List<StackSample>();
        foreach (var profile in file.GetProperty("profiles").EnumerateArray())
        {
            var unit = ProfileFile.MillisecondsIn(profile.GetProperty("unit").GetString()) ?? assumeUnit();
            var stacks = profile.TryGetProperty("events", out var events) ? Evented(events) : Sampled(profile);
            samples.AddRange(
                from one in stacks
                where one.Weight > 0 && one.Stack.Length > 0
                select new StackSample(
                    SampleKind.Busy,
                    Array.ConvertAll(one.Stack, index => frames[index]),
                    one.Weight * unit
                )
            );
        }

        return samples;
    }

    private static ProfileFrame FrameOf(JsonElement frame) =>
        ForeignFrames.Of(
            frame.GetProperty("name").GetString() ?? "",
            frame.TryGetProperty("file", out var file) ? file.GetString() : null,
            frame.TryGetProperty("line", out var line) && line.ValueKind == JsonValueKind.Number
                ? line.GetInt64()
                : null
        );

    private static IEnumerable<(int[] Stack, double Weight)> Sampled(JsonElement profile)
    {
        var (stacks, weights) = (profile.GetProperty("samples"), profile.GetProperty("weights"));
        return stacks.GetArrayLength() != weights.GetArrayLength()
            ? throw new InvalidOperationException()
            : stacks
                .EnumerateArray()
                .Zip(weights.EnumerateArray(), (stack, weight) =>
                    (stack.EnumerateArray().Select(index => index.GetInt32()).ToArray(), weight.GetDouble())
                );
    }

    // Each event opens or closes a frame, and the stack before it stood until then.
    private static IEnumerable<(int[] Stack, double Weight)> Evented(JsonElement events)
    {
        var stack = new List<int>();
        var since = 0.0;
        foreach (var change in events.EnumerateArray())
        {
            var at = change.GetProperty("at").GetDouble();
            yield return (at > since ? [.. stack.TakeLast(MaxDepth)] : [], at - since);
            since = at;
            if (change.GetProperty("type").ValueEquals("O"))
            {
                stack.Add(change.GetProperty("frame").GetInt32());
            }
            else
            {
                stack.RemoveAt(stack.Count - 1);
            }
        }
    }
}
