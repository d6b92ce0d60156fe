using PerfOps.Diagnosis.Costs;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Adds up the samples of one series, each under the innermost of the user's own methods on its stack.
/// </summary>
internal sealed class ProfileTally
{
    private const int MaxStacks = 150;
    private const int MaxOwnFrames = 12;
    private const int MaxLibraryFrames = 4;
    private const int MaxNameLength = 200;

    private readonly CostTally costs = new();
    private readonly Dictionary<string, double> stacks = [];
    private long timedRequests;

    /// <summary>A profile that cannot tell its requests apart, so that they share every sample.</summary>
    public static ProfileTally OfWhole(IEnumerable<StackSample> samples, long requests)
    {
        var tally = new ProfileTally();
        tally.AddRequest([.. samples.Select(sample => (sample, 1.0))], count: requests);
        return tally;
    }

    public List<Operation> Operations() => costs.Operations();

    /// <summary>The costliest stacks. The rest make one.</summary>
    public Dictionary<string, double> Stacks() =>
        stacks
            .OrderByDescending(pair => pair.Value)
            .Select((pair, rank) => (Stack: rank < MaxStacks ? pair.Key : Operation.Other, Ms: pair.Value))
            .AggregateBy(one => one.Stack, 0.0, (sum, one) => sum + one.Ms)
            .ToDictionary(pair => pair.Key, pair => CostTally.Rounded(pair.Value / Math.Max(1, timedRequests)));

    /// <summary>The operation that a sample belongs to.</summary>
    public static OperationKey KeyOf(StackSample sample)
    {
        var own = LastOwn(sample.Frames);
        var name = own >= 0 ? sample.Frames[own].Name : LibraryOf(sample.Frames);
        var callee = own >= 0 ? sample.Frames.ElementAtOrDefault(own + 1)?.Name : null;
        var (kind, detail) = sample.Kind switch
        {
            SampleKind.Allocating => (WorkKind.Allocation, sample.Type),
            SampleKind.WaitingForLock => (WorkKind.Lock, null),
            SampleKind.InRuntime => (WorkKind.Method, Operation.Runtime),
            _ => (WorkKind.Method, callee),
        };
        return new OperationKey(
            kind,
            Short(name),
            detail is null ? null : Short(detail),
            own >= 0 ? sample.Frames[own].Location : null
        );
    }

    /// <param name="samples">Each with the share of it that is this request's.</param>
    /// <param name="count">How many requests shared the samples.</param>
    public void AddRequest(
        IReadOnlyList<(StackSample Sample, double Share)> samples,
        bool isOutlier = false,
        long count = 1
    )
    {
        costs.AddRequest(
            samples.Select(one =>
                (KeyOf(one.Sample), new Cost(one.Sample.Ms, Bytes: one.Sample.Bytes).Times(one.Share))
            ),
            isOutlier,
            count
        );
        timedRequests += isOutlier ? 0 : count;
        foreach (var (sample, share) in samples.Where(one => !isOutlier && one.Sample.Ms > 0))
        {
            var stack = StackOf(sample);
            stacks[stack] = stacks.GetValueOrDefault(stack) + (share * sample.Ms);
        }
    }

    private static string Short(string name) => Excerpts.Start(name, MaxNameLength);

    private static int LastOwn(IReadOnlyList<ProfileFrame> frames) =>
        frames.Index().LastOrDefault(one => one.Item.IsOwn, (-1, null!)).Index;

    // Work that none of the user's methods has called, such as writing the reply, goes by the library that does it.
    private static string LibraryOf(IReadOnlyList<ProfileFrame> frames) =>
        frames.LastOrDefault(frame => frame.Library != ProfileFrame.Core)?.Library ?? ProfileFrame.Core;

    // A framework's frames between the user's own are many, and the same in every stack.
    private static string StackOf(StackSample sample)
    {
        var frames = sample.Frames;
        var own = LastOwn(frames);
        var library = LibraryOf(frames);
        var names =
            own >= 0
                ? frames
                    .Where(frame => frame.IsOwn)
                    .TakeLast(MaxOwnFrames)
                    .Concat(frames.Skip(own + 1).Take(MaxLibraryFrames))
                    .Select(frame => frame.Name)
                : frames
                    .Reverse()
                    .Where(frame => frame.Library == library)
                    .Take(1)
                    .Select(frame => frame.Name)
                    .Prepend(library);
        var all = (sample.Kind == SampleKind.Allocating ? names.Append("collecting garbage") : names).ToList();
        return string.Join(
            ';',
            all.Where((name, index) => index == 0 || name != all[index - 1])
                .Select(name => Short(name).Replace(';', ','))
        );
    }
}
