using PerfOps.Formats.AccessLogs.Layouts;

namespace PerfOps.Formats.AccessLogs.Planning;

/// <summary>A route's count of requests, and a uniform sample of the targets that it answered.</summary>
internal sealed class RouteSample(string name)
{
    private const int MaxTargets = 1000;
    private const int MaxTargetLength = 1000;

    // The same log gives the same feeds.
    private readonly Random random = new(1);
    private long answered;

    public string Name => name;

    public long Count { get; private set; }

    public List<string> Targets { get; } = [];

    /// <summary>The statuses below 400 with which it answered.</summary>
    public SortedSet<int> Statuses { get; } = [];

    public void Add(scoped in LoggedRequest request)
    {
        Count++;
        if (!request.Succeeded || request.Target.Length + request.Query.Length > MaxTargetLength)
        {
            return;
        }

        Statuses.Add(request.Status);
        answered++;
        if (Targets.Count < MaxTargets)
        {
            Targets.Add(request.PathAndQuery);
        }
        else if (random.NextInt64(answered) is var place and < MaxTargets)
        {
            Targets[(int)place] = request.PathAndQuery;
        }
    }
}
