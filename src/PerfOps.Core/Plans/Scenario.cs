using System.Text.Json;

namespace PerfOps.Plans;

/// <summary>The steps that one iteration takes, in order.</summary>
internal sealed record Scenario(string Name, double Weight, IReadOnlyList<Step> Steps)
{
    /// <summary>Set when it is named after its one step, and that has a <see cref="Step.FormerName"/>.</summary>
    public string? FormerName { get; init; }

    /// <summary>Null when it takes its share of the plan's load.</summary>
    public LoadShape? Load { get; init; }

    /// <summary>Loads of another model that follow its own. Each waits at zero until its turn.</summary>
    public IReadOnlyList<LoadShape> LaterLoads { get; init; } = [];

    /// <summary>Variables that every iteration has.</summary>
    public IReadOnlyDictionary<string, object>? Settings { get; init; }

    public Feed? Feed { get; init; }

    /// <summary>What a tolerance file can select its series by.</summary>
    public JsonElement? Parameters { get; init; }

    /// <summary>Null when it is the plan's. The plan's is never shorter.</summary>
    public TimeSpan? WarmUp { get; init; }

    /// <summary>The number of its own failures that aborts the run; null for no cap.</summary>
    public long? MaxFailures { get; init; }

    /// <summary>Steps that run once before each run, and whose variables and cookies only this scenario gets.</summary>
    public IReadOnlyList<Step> Setup { get; init; } = [];

    public IReadOnlyList<Step> Teardown { get; init; } = [];

    public IReadOnlyList<Step> UserSetup { get; init; } = [];

    public IReadOnlyList<Step> UserTeardown { get; init; } = [];

    public IReadOnlyList<Step> Measured => [.. Steps.Timed()];

    /// <summary>Whether it has several series, so that its whole iterations are one too.</summary>
    public bool HasJourney => Measured.Count + TimedGroups.Count() > 1;

    /// <summary>The series of its named groups and of its waits, which span several requests.</summary>
    public IEnumerable<string> SpanNames =>
        TimedGroups.Select(SeriesName).Concat(Measured.Where(step => step.Polling is not null).Select(WaitName));

    private IEnumerable<Step> TimedGroups => Steps.Flatten().Where(step => step is GroupStep { IsTimed: true });

    public string SeriesName(Step step) => HasJourney ? $"{Name}/{step.Name}" : Name;

    /// <summary>The series' name by <see cref="Step.FormerName"/>. For most steps it is the present one.</summary>
    public string FormerSeriesName(Step step) =>
        HasJourney ? $"{Name}/{step.FormerName ?? step.Name}" : FormerName ?? Name;

    /// <summary>The series that holds the whole waits of a polled step.</summary>
    public string WaitName(Step step) => $"{SeriesName(step)} (wait)";
}
