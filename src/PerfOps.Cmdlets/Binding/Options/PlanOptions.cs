using System.Management.Automation;
using PerfOps.Formats.AccessLogs.Replay;
using PerfOps.Parameters;
using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>All that parameters say about a plan: where it comes from, and the settings that beat its own.</summary>
internal sealed record PlanOptions : ParameterGroup
{
    /// <summary>A plan file or a URL.</summary>
    [Parameter(Position = 0, ValueFromPipeline = true), Alias("Plan")]
    public Field? Path { get; init; }

    [Parameter, Alias("Url")]
    public Field? Uri { get; init; }

    [Parameter]
    public Field? BaseUri { get; init; }

    /// <summary>Patterns of the names of the scenarios to run.</summary>
    [Parameter, PlanData(typeof(string[])), SupportsWildcards, ArgumentCompleter(typeof(ScenarioCompleter))]
    public Field? Only { get; init; }

    /// <summary>An NBomber configuration file.</summary>
    [Parameter]
    public string? Config { get; init; }

    [Parameter]
    public string? EnvFile { get; init; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; init; }

    [Parameter, PlanData(typeof(int[]))]
    public Field? ExpectStatus { get; init; }

    public IReadOnlyList<PerfScenario> Scenarios { get; init; } = [];

    /// <summary>The access log whose arrivals take the place of the load.</summary>
    public LogReplay? Replay { get; init; }

    /// <summary>
    /// The rules and metrics that will judge the result beside the plan's own, and that it must collect.
    /// </summary>
    public IReadOnlyList<string> JudgedBy { get; init; } = [];

    /// <summary>Whether only a queue run will do.</summary>
    public bool RequiresQueue { get; init; }

    public TestOptions Test { get; init; } = new();

    public LoadOptions Load { get; init; } = new();

    public ConnectionOptions Connection { get; init; } = new();

    public HttpOptions Http { get; init; } = new();

    public ContentOptions Content { get; init; } = new();

    public QueueOptions Queue { get; init; } = new();

    /// <summary>The settings that stand at the top of a plan, other than its base URL and its queue.</summary>
    public PlanTable SettingsTable() =>
        new()
        {
            Test.ToTable(),
            Load.ToTable(),
            { "Headers", Content.Header },
            Connection.ToTable(),
            Http.ToTable(),
            { nameof(Only), Only },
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
