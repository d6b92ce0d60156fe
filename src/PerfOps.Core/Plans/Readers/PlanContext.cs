using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>What the readers of one plan share.</summary>
internal sealed class PlanContext
{
    public const string UnsetHost = "unset.invalid";

    private readonly PlanEnvironment planEnvironment;

    /// <param name="parameters">Keyed as a plan is.</param>
    public PlanContext(Fields plan, Fields parameters, PlanEnvironment planEnvironment, DiagnosticBag diagnostics)
    {
        var startsService =
            planEnvironment.MayStartService && plan["Service"] is not null && parameters["BaseUri"] is null;
        ServicePlace = startsService ? ServicePlace.OnFreePort(planEnvironment.IsBaseline) : null;
        Plan = ServicePlace?.AsBaseOf(plan) ?? plan;
        Parameters = parameters;
        Diagnostics = diagnostics;
        this.planEnvironment = planEnvironment;
        Templates = new TemplateReader(
            planEnvironment.Environment,
            planEnvironment.IsInspection || planEnvironment.MayLackVariables ? Unset : null
        )
        {
            Warn = diagnostics.Warn,
        };
        diagnostics.FindSecrets = () => Templates.Secrets;
        var defaultBase = Templates.Variable(UrlReader.BaseVariable) is null ? plan["DefaultBaseUri"] : null;
        Urls = new UrlReader(
            Setting("BaseUri") ?? defaultBase,
            Templates,
            planEnvironment.IsInspection ? NoBase : null
        );
    }

    public Fields Plan { get; }

    public Fields Parameters { get; }

    /// <summary>Null unless the plan's Service is to be started. A base URL among the parameters skips it.</summary>
    public ServicePlace? ServicePlace { get; }

    public string Folder => planEnvironment.Folder;

    public DiagnosticBag Diagnostics { get; }

    public TemplateReader Templates { get; }

    public UrlReader Urls { get; }

    public Func<string, int, bool>? Permits => planEnvironment.Permits;

    public bool IsInspection => planEnvironment.IsInspection;

    public bool AllowConsumeExisting(Fields fields) =>
        planEnvironment.AllowConsumeExisting || fields["Force"]?.Boolean() == true;

    public IReadOnlyList<IStepKind> StepKinds => planEnvironment.StepKinds;

    /// <summary>The plan's settings for TLS, proxies and authentication, which all protocols share.</summary>
    public ConnectionSettings Connection => field ??= new ConnectionReader(this).Read();

    /// <summary>A parameter beats the plan's key.</summary>
    public Field? Setting(string key) => Parameters[key] ?? Plan[key];

    /// <summary>A setting, or nothing when it is absent or at fault.</summary>
    public T? Read<T>(string key, Func<Field, T> read)
        where T : struct => Diagnostics.Try(() => Setting(key) is { } field ? read(field) : (T?)null);

    /// <summary>
    /// Reports the variables that nothing gives a value by this step. In a run each use is a counted failure, and the
    /// warning says why before the first one.
    /// </summary>
    public void RequireVariables(Field step, VariableScope variables, IEnumerable<string> used)
    {
        foreach (var error in variables.Unresolved(used).Select(step.Error))
        {
            if (IsInspection)
            {
                Diagnostics.Add(error);
            }
            else
            {
                Diagnostics.Warn(error.Message);
            }
        }
    }

    /// <summary>Opens the file that a value names. A fault in it is reported with the place that names it.</summary>
    public T Open<T>(Field name, Func<string, T> open)
    {
        // Plans travel between Windows and Linux.
        var written = Templates.ReadFixed(name);
        var path = Path.Combine(planEnvironment.Folder, written.Replace('\\', Path.DirectorySeparatorChar));
        try
        {
            return open(planEnvironment.Locate(written, Path.GetFullPath(path)));
        }
        catch (Exception error) when (error is PerfOpsException or ArgumentException)
        {
            throw name.Error(error.Message);
        }
    }

    /// <summary>The path of a file that the plan needs without naming it; null when there is none.</summary>
    /// <param name="name">Relative to the plan's folder.</param>
    public string? Find(string name)
    {
        try
        {
            var path = planEnvironment.Locate(name, Path.GetFullPath(Path.Combine(planEnvironment.Folder, name)));
            return File.Exists(path) ? path : null;
        }
        catch (Exception error) when (error is PerfOpsException or ArgumentException)
        {
            return null;
        }
    }

    private string Unset(Field field, string name)
    {
        Diagnostics.Warn(
            field
                .Error(
                    $"the environment variable {name} is not set here. "
                        + $"{(IsInspection ? "A run needs it" : "Each host must have it")}."
                )
                .Message
        );
        return field.Text().TrimStart().StartsWith("{{", StringComparison.Ordinal) ? $"http://{UnsetHost}" : UnsetHost;
    }

    private Uri NoBase()
    {
        Diagnostics.Warn($"The plan has no base URL. A run needs -BaseUri or {UrlReader.BaseVariable}.");
        return new Uri($"http://{UnsetHost}");
    }
}
