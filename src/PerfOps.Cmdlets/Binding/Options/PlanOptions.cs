using PerfOps.Formats.AccessLogs.Replay;
using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>
/// Everything that a cmdlet's parameters say about a plan: where it comes from, and the settings that beat its own.
/// </summary>
internal sealed record PlanOptions
{
    /// <summary>A plan file or a URL.</summary>
    public Field? Path { get; init; }

    public Field? Uri { get; init; }

    public IReadOnlyList<PerfScenario> Scenarios { get; init; } = [];

    public Field? BaseUri { get; init; }

    /// <summary>The access log whose arrivals take the place of the load.</summary>
    public LogReplay? Replay { get; init; }

    /// <summary>An NBomber configuration file.</summary>
    public string? Config { get; init; }

    public string? EnvFile { get; init; }

    /// <summary>Whether only a queue run will do.</summary>
    public bool RequiresQueue { get; init; }

    public string? Method { get; init; }

    public Field? ExpectStatus { get; init; }

    public LoadOptions Load { get; init; } = new();

    public ConnectionOptions Connection { get; init; } = new();

    public ContentOptions Content { get; init; } = new();

    public QueueOptions Queue { get; init; } = new();

    public string? Name { get; init; }

    public long? Seed { get; init; }

    public TimeSpan? WarmUp { get; init; }

    public TimeSpan? Timeout { get; init; }

    public bool? KeepBodies { get; init; }

    public int? Repeat { get; init; }

    public long? MaxFailures { get; init; }

    public string? WaitFor { get; init; }

    public TimeSpan? WaitTimeout { get; init; }

    public Field? Thresholds { get; init; }

    public string? Goal { get; init; }

    public TimeSpan? BreakLatency { get; init; }

    public double? BreakErrorPercent { get; init; }

    public Field? Watch { get; init; }

    public Field? Setup { get; init; }

    public Field? Teardown { get; init; }

    /// <summary>The settings that stand at the top of a plan, other than its base URL and its queue.</summary>
    public PlanTable SettingsTable() =>
        new()
        {
            { nameof(Name), Name },
            Load.ToTable(),
            { nameof(Seed), Seed },
            { nameof(WarmUp), WarmUp },
            { nameof(Timeout), Timeout },
            { nameof(KeepBodies), KeepBodies },
            { nameof(Repeat), Repeat },
            { nameof(MaxFailures), MaxFailures },
            { nameof(Content.Headers), Content.Headers },
            Connection.ToTable(),
            { nameof(WaitFor), WaitFor },
            { nameof(WaitTimeout), WaitTimeout },
            { nameof(Thresholds), Thresholds },
            { nameof(Goal), Goal },
            { nameof(BreakLatency), BreakLatency },
            { nameof(BreakErrorPercent), BreakErrorPercent },
            { nameof(Watch), Watch },
            { nameof(Setup), Setup },
            { nameof(Teardown), Teardown },
        };

    /// <summary>The keys of the one step that a plain URL stands for.</summary>
    public PlanTable RequestTable() =>
        new()
        {
            { nameof(Method), Method },
            { nameof(Content.Body), Content.Body },
            { nameof(Content.ContentType), Content.ContentType },
            { nameof(ExpectStatus), ExpectStatus },
        };

    /// <summary>
    /// The place of the first parameter that describes a load, other than these; null when none does.
    /// </summary>
    public Location? FirstGivenExcept(params string[] allowedKeys)
    {
        if (Scenarios.Count > 0)
        {
            return new Location("-Scenario");
        }

        var given = new PlanTable
        {
            { nameof(Path), Path },
            { nameof(Uri), Uri },
            { nameof(BaseUri), BaseUri },
            { nameof(Queue), Queue.Queue },
            RequestTable(),
            SettingsTable(),
        };
        return given.FirstOrDefault(entry => !allowedKeys.Contains(entry.Key))?.At;
    }
}
