using PerfOps.Http;
using PerfOps.Lean;
using PerfOps.Load;
using PerfOps.Plans;

namespace PerfOps.Running;

/// <summary>One run's connections, users and steps, with the set-up that comes before it and the tear-down after.</summary>
internal sealed class Workbench : IDisposable
{
    private const int TearDownsAtOnce = 16;

    private static readonly TimeSpan LongestUserTearDown = TimeSpan.FromMinutes(2);

    private readonly Plan plan;
    private readonly TestHost host;
    private readonly Dictionary<string, Journey> journeys;
    private readonly Dictionary<Step, IRig> rigs = new(ReferenceEqualityComparer.Instance);
    private readonly long seed;
    private LeanTarget? lean;
    private bool owesTearDown;

    /// <param name="feeds">By scenario. They outlast the run.</param>
    public Workbench(Plan plan, TestHost host, IReadOnlyDictionary<string, FeedCursor> feeds, long seed)
    {
        (this.plan, this.host, this.seed) = (plan, host, seed);
        Transport = new HttpTransport(plan.Connection, host.Client);
        Crowd = new Crowd(host.Scheduler.Time, plan.Secrets.Redact);
        var rigHost = new RigHost(host.Scheduler.Time, plan.Secrets.Redact, host.ClockOffset);
        foreach (var step in plan.AllSteps.Where(step => step is IRigged))
        {
            rigs[step] = ((IRigged)step).Build(rigHost);
        }

        journeys = plan.Scenarios.ToDictionary(
            scenario => scenario.Name,
            scenario => new Journey(
                scenario.Name,
                scenario.Weight,
                [
                    .. scenario.Steps.Select(step => new TimedStep(
                        scenario.SeriesName(step),
                        step,
                        Action(step),
                        Fingerprints.OfSeries(scenario, step)
                    )),
                ]
            )
            {
                Feed = feeds.GetValueOrDefault(scenario.Name),
                Settings = scenario.Settings,
                UserSetup = Chore(scenario.UserSetup),
                UserTeardown = Chore(scenario.UserTeardown),
            }
        );
    }

    public HttpTransport Transport { get; }

    public Crowd Crowd { get; }

    /// <summary>Known after the set-up. Null for a plan that sends no HTTP.</summary>
    public string? Engine =>
        lean is not null ? "Lean"
        : plan.AllSteps.OfType<RequestStep>().Any() ? nameof(Plans.Engine.General)
        : null;

    public IReadOnlyList<IRig> Rigs => [.. rigs.Values];

    public bool HasTearDown =>
        rigs.Count > 0 || plan.Teardown.Count > 0 || plan.Scenarios.Any(scenario => scenario.UserTeardown.Count > 0);

    public List<LoadGroup> Groups(Func<LoadShape, LoadShape> reshape) =>
        [
            .. plan.Groups.Select(group => new LoadGroup(
                reshape(group.Load),
                [.. group.Scenarios.Select(scenario => journeys[scenario.Name])]
            )
            {
                OwnModel = lean is null ? null : (own, parts, stream) => new LeanModel(lean, own, parts, stream),
            }),
        ];

    /// <returns>Why the run must not start, or null.</returns>
    public async Task<string?> SetUpAsync(CancellationToken stop)
    {
        try
        {
            if (Transport.Tokens is { } tokens && (await tokens.GetAsync(stop)).Failure is { } refusal)
            {
                return Crowd.Redact(refusal.ToString());
            }
        }
        catch (OperationCanceledException)
        {
            return "It was stopped while it waited for a token.";
        }

        foreach (var rig in rigs.Values.OrderBy(rig => !rig.Receives))
        {
            if (await rig.OpenAsync(stop) is { } reason)
            {
                return Crowd.Redact(reason);
            }
        }

        lean =
            host.Client is null && host.Scheduler is SystemScheduler
                ? await LeanTarget.ForAsync(plan, Transport, new Iteration(Crowd, Crowd.Steward, 0, seed), stop)
                : null;
        await (
            host.Client is null && plan.AllSteps.OfType<RequestStep>().Any()
                ? Rehearsal.Of(isLean: lean is not null)
                : Task.CompletedTask
        );
        string? stopped = null;
        Crowd.Close = reason => stopped = reason;
        owesTearDown = true;
        var iteration = new Iteration(Crowd, Crowd.Steward, 0, seed);
        var problem = await Chores.SetUp(Chore(plan.Setup), iteration, stop);

        // Also after a failure, so that the tear-down can undo what was done.
        foreach (var (name, value) in iteration.Data)
        {
            Crowd.Shared[name] = value;
        }

        return problem is null ? stopped : $"The set-up failed at {problem}";
    }

    /// <summary>Runs however the run ended.</summary>
    /// <returns>Warnings about what failed.</returns>
    public async Task<List<string>> TearDownAsync()
    {
        var problems = await RunTearDownSteps();
        var left = await Task.WhenAll(rigs.Values.Select(rig => rig.CloseAsync()));
        return [.. problems, .. left.SelectMany(own => own).Select(Crowd.Redact)];
    }

    public void Dispose()
    {
        lean?.Dispose();
        Transport.Dispose();
    }

    private async Task<List<string>> RunTearDownSteps()
    {
        if (!owesTearDown)
        {
            return [];
        }

        using var giveUp = new CancellationTokenSource(LongestUserTearDown, Crowd.Time);
        var problems = new List<string>();
        var owed = journeys
            .Values.Where(journey => journey.UserTeardown.Count > 0)
            .SelectMany(journey =>
                Crowd.UsersOf(journey).Where(user => user.IsSetUp).Select(user => (Journey: journey, User: user))
            );
        foreach (var batch in owed.Chunk(TearDownsAtOnce))
        {
            var done = await Task.WhenAll(
                batch.Select(one =>
                    Chores.TearDown(one.Journey.UserTeardown, new Iteration(Crowd, one.User, 0, seed), giveUp.Token)
                )
            );
            problems.AddRange(done.SelectMany(own => own));
        }

        problems.AddRange(
            await Chores.TearDown(
                Chore(plan.Teardown),
                new Iteration(Crowd, Crowd.Steward, 0, seed),
                CancellationToken.None
            )
        );
        return [.. problems.Distinct().Take(10).Select(problem => $"The tear-down failed at {problem}")];
    }

    private List<TimedStep> Chore(IReadOnlyList<Step> steps) =>
        [.. steps.Select(step => new TimedStep(step.Name, step, Action(step)))];

    private IStep? Action(Step step) =>
        step switch
        {
            RequestStep request => new HttpStep(request, Transport),
            ScriptStep script => host.Scripts!.Step(script.Script),
            _ => rigs.GetValueOrDefault(step),
        };
}
