using PerfOps.Results;

namespace PerfOps.Plans;

/// <summary>A ready-made load with default limits.</summary>
internal sealed record Profile(
    string Name,
    IReadOnlyList<Stage> Stages,
    IReadOnlyList<string> Rules,
    bool Advisory = false
)
{
    public static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);

    public static readonly Profile Smoke = new("Smoke", [Users(1, 1, 10)], ["errors == 0%", "p99 < 1s"]);

    public static readonly IReadOnlyList<Profile> All =
    [
        Smoke,
        new("Load", [Users(0, 20, 5), Users(20, 20, 60)], ["p95 < 500ms", "p99 < 1s", "errors < 1%"]),
        new("Stress", [Users(10, 100, 120)], ["p99 <= 2s"], Advisory: true),
        new(
            "Spike",
            [Users(5, 5, 15), Users(50, 50, 10), Users(5, 5, 20)],
            ["errors < 5%", "spike_errors < 5%", "recovery_time < 10s"]
        ),
        new("Soak", [Users(0, 20, 60), Users(20, 20, 4 * 3600)], ["p95 < 500ms", "p99 < 1s", "errors < 1%"]),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(profile => profile.Name)];

    public LoadShape Load => new(LoadModel.Closed, Stages) { Pacing = TimeSpan.FromSeconds(1) };

    public Goal? Goal => Enum.TryParse<Goal>(Name, out var goal) ? goal : null;

    public ProfileLimits Limits => new(Name, Rules, Advisory);

    private static Stage Users(int from, int to, int seconds) => new(from, to, TimeSpan.FromSeconds(seconds));
}
