using PerfOps.Monitoring.Target;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Messaging.Execution;

/// <summary>How many messages are waiting, each second: by our own count, and by the broker's.</summary>
internal sealed class BacklogRecorder
{
    public const string Own = "backlog";
    public const string Depth = "depth";

    private readonly OrderedDictionary<string, ResourceTrack> tracks = [];
    private volatile object? latestDepth;

    /// <summary>The broker's last answer, from any thread; null when it gave none.</summary>
    public long? LatestDepth
    {
        get => (long?)latestDepth;
        set => latestDepth = value;
    }

    public List<Resource> Build() => [.. tracks.Values.Select(track => track.Build())];

    public void Add(string name, TimeSpan at, long? count)
    {
        if (count is { } known)
        {
            tracks.TryAdd(name, new ResourceTrack(name, Units.Count));
            tracks[name].Add(at.TotalSeconds, known);
        }
    }
}
