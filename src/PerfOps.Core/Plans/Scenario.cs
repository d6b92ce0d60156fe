using System.Text.Json;

namespace PerfOps.Plans;

/// <summary>The steps that one iteration takes, in order.</summary>
internal sealed record Scenario(string Name, double Weight, IReadOnlyList<Step> Steps)
{
    /// <summary>Null when it takes its share of the plan's load.</summary>
    public LoadShape? Load { get; init; }

    /// <summary>Loads of another model that follow its own. Each waits at zero until its turn.</summary>
    public IReadOnlyList<LoadShape> LaterLoads { get; init; } = [];

    /// <summary>Variables that every iteration has.</summary>
    public IReadOnlyDictionary<string, object>? Settings { get; init; }

    public Feed? Feed { get; init; }

    /// <summary>What a tolerance file can select its series by.</summary>
    public JsonElement? Parameters { get; init; }

    public IReadOnlyList<Step> UserSetup { get; init; } = [];

    public IReadOnlyList<Step> UserTeardown { get; init; } = [];

    public IReadOnlyList<Step> Measured => [.. Steps.Where(step => step is not PauseStep)];

    public string SeriesName(Step step) => Measured.Count == 1 ? Name : $"{Name}/{step.Name}";
}
