using PerfOps.Documents;
using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>What surrounds a plan while it is read.</summary>
/// <param name="Folder">What the plan's relative file names are relative to.</param>
/// <param name="IsInspection">Whether the plan is only checked, so that what a run would be given later may be missing.</param>
internal sealed record PlanSurroundings(string Folder, Func<string, string?> Environment, bool IsInspection = false)
{
    /// <summary>Variables that will be given a value after the plan is read.</summary>
    public IEnumerable<string> LaterVariables { get; init; } = [];

    /// <summary>Null where there are no brokers' clients.</summary>
    public IMessagePlans? Messaging { get; init; }

    /// <summary>Whether other hosts will read the plan again, and may have variables that this one lacks.</summary>
    public bool MayLackVariables { get; init; }

    /// <summary>Given the name of a file and the path that it leads to here, says which file to open.</summary>
    public Func<string, string, string> Locate { get; init; } = (_, path) => path;

    /// <summary>Whether a host and port may be connected to; null when any may.</summary>
    public Func<string, int, bool>? Permits { get; init; }

    /// <summary>Whether the user has agreed to consuming from queues that were there before.</summary>
    public bool MayTakeOthers { get; init; }
}

/// <summary>What the readers of one plan share.</summary>
internal sealed class PlanContext
{
    public const string UnsetHost = "unset.invalid";

    private readonly PlanSurroundings surroundings;

    /// <param name="parameters">Keyed as a plan is.</param>
    public PlanContext(Fields plan, Fields parameters, PlanSurroundings surroundings, Problems problems)
    {
        (Plan, Parameters, Problems, this.surroundings) = (plan, parameters, problems, surroundings);
        Templates = new TemplateReader(
            surroundings.Environment,
            surroundings.IsInspection || surroundings.MayLackVariables ? Unset : null
        );
        Urls = new UrlReader(Setting("BaseUri"), Templates, surroundings.IsInspection ? NoBase : null);
    }

    public Fields Plan { get; }

    public Fields Parameters { get; }

    public Problems Problems { get; }

    public TemplateReader Templates { get; }

    public UrlReader Urls { get; }

    public Func<string, int, bool>? Permits => surroundings.Permits;

    public bool IsInspection => surroundings.IsInspection;

    public bool MayTakeOthers(Fields fields) => surroundings.MayTakeOthers || fields["Force"]?.Boolean() == true;

    public IMessagePlans Messaging(Field asker) =>
        surroundings.Messaging ?? throw asker.Error("message brokers can be tested only through the module's cmdlets.");

    /// <summary>A parameter beats the plan's key.</summary>
    public Field? Setting(string key) => Parameters[key] ?? Plan[key];

    /// <summary>A setting, or nothing when it is absent or at fault.</summary>
    public T? Read<T>(string key, Func<Field, T> read)
        where T : struct => Problems.Try(() => Setting(key) is { } field ? read(field) : (T?)null);

    /// <summary>Opens the file that a value names. A fault in it is reported with the place that names it.</summary>
    public T Open<T>(Field name, Func<string, T> open)
    {
        // Plans travel between Windows and Linux.
        var written = Templates.ReadFixed(name);
        var path = Path.Combine(surroundings.Folder, written.Replace('\\', Path.DirectorySeparatorChar));
        try
        {
            return open(surroundings.Locate(written, Path.GetFullPath(path)));
        }
        catch (Exception error) when (error is PerfOpsException or ArgumentException)
        {
            throw name.Error(error.Message);
        }
    }

    private string Unset(Field field, string name)
    {
        Problems.Warn(
            field
                .Error(
                    $"the environment variable {name} is not set here. {(IsInspection ? "A run needs it" : "Each host must have it")}."
                )
                .Message
        );
        return field.Text().TrimStart().StartsWith("{{", StringComparison.Ordinal) ? $"http://{UnsetHost}" : UnsetHost;
    }

    private Uri NoBase()
    {
        Problems.Warn($"The plan has no base URL. A run needs -BaseUri or {UrlReader.BaseVariable}.");
        return new Uri($"http://{UnsetHost}");
    }
}
