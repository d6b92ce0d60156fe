using PerfOps.Conditions;
using PerfOps.EventLoops;
using PerfOps.Plans;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Engine.Users;

/// <summary>One pass of one user through a list of steps, with the variables that they share.</summary>
internal sealed class Iteration(VirtualUserPool userPool, VirtualUser user, long number, long seed) : ITemplateContext
{
    private Dictionary<string, object?>? data;

    public VirtualUserPool UserPool => userPool;

    public VirtualUser VirtualUser => user;

    public int User => user.Number;

    public long Number => number;

    /// <summary>Null in the plan's own set-up and tear-down.</summary>
    public string? Scenario { get; init; }

    /// <summary>The user who did the scenario's own set-up; null when it has none.</summary>
    public VirtualUser? ScenarioSetupUser { get; init; }

    public bool IsWarmUp { get; init; }

    /// <summary>The event loop that runs it; null on the thread pool.</summary>
    public EventLoop? Loop { get; init; }

    /// <summary>This host's share of the load.</summary>
    public ExecutionSegment Segment { get; init; } = ExecutionSegment.Whole;

    /// <summary>Whether a rate started it, and not a user who was free.</summary>
    public bool IsArrival { get; init; }

    /// <summary>Shows other threads which request it is waiting for; null outside a load.</summary>
    public RequestSlot? Slot { get; init; }

    /// <summary>When its present step was due, on the run's clock.</summary>
    public TimeSpan Due { get; set; }

    /// <summary>
    /// Whether its present step has been redirected. It is kept here because a step that times out returns no outcome.
    /// </summary>
    public bool IsRedirected { get; set; }

    /// <summary>The reply to its latest step, if an If may ask about that.</summary>
    public ReplyView? LastReply { get; set; }

    /// <summary>The trace id that its present step has sent, which a step that times out must have too.</summary>
    public string? TraceId { get; set; }

    public Random Random => field ??= new SeededRandom(seed, number);

    public DateTimeOffset Now => userPool.Time.GetUtcNow();

    public IReadOnlyDictionary<string, object>? Row { get; set; }

    /// <summary>What a configuration file gives every iteration of the scenario.</summary>
    public IReadOnlyDictionary<string, object>? Settings { get; init; }

    /// <summary>What this iteration has extracted, on top of its feed row and of what its user's set-up left.</summary>
    public Dictionary<string, object?> Data => data ??= Inherit();

    public object? Variable(string name) =>
        data?.GetValueOrDefault(name)
        ?? user.FindVariable(name)
        ?? Row?.GetValueOrDefault(name)
        ?? ScenarioSetupUser?.FindVariable(name)
        ?? Settings?.GetValueOrDefault(name)
        ?? (userPool.Shared.TryGetValue(name, out var shared) ? shared : null);

    /// <summary>What this user's templates and those of the set-ups have computed from secrets.</summary>
    public string[] ComputedSecrets =>
        [.. ComputedBy(user), .. ComputedBy(ScenarioSetupUser), .. ComputedBy(userPool.SetupUser)];

    /// <summary>Those, and the values of this iteration's variables that are named like credentials.</summary>
    public IEnumerable<string> SecretValues
    {
        get
        {
            IEnumerable<KeyValuePair<string, object?>>?[] tables =
            [
                data,
                user.Data,
                Row!,
                ScenarioSetupUser?.Data,
                Settings!,
                userPool.Shared,
            ];
            return tables.SelectMany(table => table ?? []).SelectMany(VariableSecrets.In).Concat(ComputedSecrets);
        }
    }

    public void KeepSecret(object place, object? value) => user.Session<ComputedSecrets>().Keep(place, value);

    /// <summary>
    /// Takes secrets out of a text that a script or a server wrote: those of the plan, of the environment and of this
    /// iteration.
    /// </summary>
    public string Redact(string text) =>
        CredentialPatterns.Mask(Secrets.OfEnvironment().With(SecretValues).Redact(userPool.Redact(text)));

    private static string[] ComputedBy(VirtualUser? one) => one?.FindSession<ComputedSecrets>()?.Texts() ?? [];

    // What the set-up left beats the feed, so that a user who logged in with one row does not go on as another.
    private Dictionary<string, object?> Inherit()
    {
        var inherited =
            user.Data.Count == 0
                ? new Dictionary<string, object?>(StringComparer.OrdinalIgnoreCase)
                : new Dictionary<string, object?>(user.Data, StringComparer.OrdinalIgnoreCase);
        AddMissing(inherited, Row);
        AddMissing(inherited, ScenarioSetupUser?.Data!);
        AddMissing(inherited, Settings);
        return inherited;
    }

    private static void AddMissing(Dictionary<string, object?> variables, IReadOnlyDictionary<string, object>? table)
    {
        if (table is null)
        {
            return;
        }

        foreach (var (name, value) in table)
        {
            variables.TryAdd(name, value);
        }
    }
}
