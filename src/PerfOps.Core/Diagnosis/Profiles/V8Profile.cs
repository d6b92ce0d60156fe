using System.Diagnostics;
using System.Text.Json;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>Reads the profiles of V8's inspector.</summary>
internal static class V8Profile
{
    private const string Unnamed = "a function in ";

    /// <summary>Its times are microseconds on the same clock as <see cref="Stopwatch"/>.</summary>
    public static IEnumerable<StackSample> Samples(JsonElement profile)
    {
        var nodes = profile
            .GetProperty("nodes")
            .EnumerateArray()
            .ToDictionary(node => node.GetProperty("id").GetInt32());
        var parents = nodes
            .SelectMany(node => Children(node.Value).Select(child => (child.GetInt32(), node.Key)))
            .ToDictionary();
        var stacks = new Dictionary<int, List<ProfileFrame>>();
        List<ProfileFrame> StackOf(int leaf)
        {
            if (!stacks.TryGetValue(leaf, out var frames))
            {
                frames = [];
                for (var id = leaf; parents.TryGetValue(id, out var parent) && frames.Count <= nodes.Count; id = parent)
                {
                    frames.Add(FrameOf(nodes[id]));
                }

                frames = Folded(Enumerable.Reverse(frames));
                stacks[leaf] = frames;
            }

            return frames;
        }

        var now = profile.GetProperty("startTime").GetDouble();
        foreach (
            var (leaf, delta) in profile
                .GetProperty("samples")
                .EnumerateArray()
                .Zip(profile.GetProperty("timeDeltas").EnumerateArray())
        )
        {
            now += delta.GetDouble();
            var frames = StackOf(leaf.GetInt32());
            if (frames is not ([] or [{ Name: "(idle)" or "(program)" }]))
            {
                var kind = frames[^1].Name == "(garbage collector)" ? SampleKind.Paused : SampleKind.Busy;
                yield return new StackSample(kind, frames, Math.Max(0, delta.GetDouble() / 1000))
                {
                    At = (long)(now / 1e6 * Stopwatch.Frequency),
                };
            }
        }
    }

    /// <param name="root">The head of a sampled heap profile.</param>
    public static IEnumerable<StackSample> Allocations(JsonElement root)
    {
        var pending = new Stack<(JsonElement Node, ProfileFrame[] Frames)>([(root, [])]);
        while (pending.TryPop(out var next))
        {
            if (next.Node.GetProperty("selfSize").GetDouble() is > 0 and var bytes)
            {
                yield return new StackSample(SampleKind.Allocating, Folded(next.Frames), Ms: 0) { Bytes = bytes };
            }

            foreach (var child in Children(next.Node))
            {
                pending.Push((child, [.. next.Frames, FrameOf(child)]));
            }
        }
    }

    // A function with no name, such as the callback of a map, goes by the function of its file that it runs under.
    private static List<ProfileFrame> Folded(IEnumerable<ProfileFrame> frames)
    {
        static string? FileOf(ProfileFrame? frame) => frame?.Location?.Split(':')[0];

        var folded = new List<ProfileFrame>();
        ProfileFrame? outer = null;
        foreach (var frame in frames)
        {
            var isInner =
                frame.IsOwn
                && frame.Name.StartsWith(Unnamed, StringComparison.Ordinal)
                && FileOf(frame) == FileOf(outer);
            folded.Add(isInner ? outer! : frame);
            outer = frame.IsOwn ? folded[^1] : outer;
        }

        return folded;
    }

    private static IEnumerable<JsonElement> Children(JsonElement node) =>
        node.TryGetProperty("children", out var children) ? children.EnumerateArray().AsEnumerable() : [];

    private static ProfileFrame FrameOf(JsonElement node)
    {
        var frame = node.GetProperty("callFrame");
        var name = frame.GetProperty("functionName").GetString() ?? "";
        var url = (frame.GetProperty("url").GetString() ?? "").Replace('\\', '/');
        var file = url.Split('/')[^1];

        // V8 names a compiled regular expression by its pattern, which may have been made of a customer's text.
        name = name.StartsWith("RegExp:", StringComparison.Ordinal) ? "RegExp" : name;
        name = name.Length == 0 ? Unnamed + file : name;
        if (url is "" || url.StartsWith("node:", StringComparison.Ordinal) || file == NodeProfiler.ScriptName)
        {
            return new ProfileFrame(name, ProfileFrame.Core);
        }

        var line =
            node.TryGetProperty("positionTicks", out var ticks) && ticks.GetArrayLength() > 0
                ? ticks
                    .EnumerateArray()
                    .MaxBy(one => one.GetProperty("ticks").GetInt32())
                    .GetProperty("line")
                    .GetInt32()
                : frame.GetProperty("lineNumber").GetInt32() + 1;
        return url.Split("/node_modules/") is [_, .., var inPackage]
            ? new ProfileFrame(name, string.Join('/', inPackage.Split('/').Take(inPackage.StartsWith('@') ? 2 : 1)))
            : new ProfileFrame(name, Library: null, FormattableString.Invariant($"{file}:{line}"));
    }
}
