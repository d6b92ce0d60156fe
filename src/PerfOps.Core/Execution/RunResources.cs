using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Native;
using PerfOps.Protocols.Scripts;

namespace PerfOps.Execution;

/// <summary>One run's connections, users and steps, with the set-up that comes before it and the tear-down after.</summary>
internal sealed class RunResources : IDisposable
{
    private const int TearDownsAtOnce = 16;

    private static readonly TimeSpan LongestUserTearDown = TimeSpan.FromMinutes(2);

    private readonly Plan plan;
    private readonly RunServices services;
    private readonly Dictionary<string, CompiledScenario> journeys;
    private readonly Dictionary<Step, IRunResource> rigs = new(ReferenceEqualityComparer.Instance);
    private readonly long seed;
    private NativeTarget? lean;
    private bool owesTearDown;

    /// <param name="feeds">By scenario. They outlast the run.</param>
    public RunResources(Plan plan, RunServices services, IReadOnlyDictionary<string, FeedCursor> feeds, long seed)
    {
        this.plan = plan;
        this.services = services;
        this.seed = seed;
        Transport = new HttpTransport(plan.Connection, services.Client);
        UserPool = new VirtualUserPool(services.Scheduler.Time, plan.Secrets.Redact);
        var rigHost = new StepServices(services.Scheduler.Time, plan.Secrets.Redact, services.ClockOffset);
        foreach (var step in plan.AllSteps.Where(step => step is IRunnableStep))
        {
            rigs[step] = ((IRunnableStep)step).Build(rigHost);
        }

        journeys = plan.Scenarios.ToDictionary(
            scenario => scenario.Name,
            scenario => new CompiledScenario(
                scenario.Name,
                scenario.Weight,
                [
                    .. scenario.Steps.Select(step => new CompiledStep(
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

    public VirtualUserPool UserPool { get; }

    /// <summary>Known after the set-up. Null for a plan that sends no HTTP.</summary>
    public string? Engine =>
        lean is not null ? "Lean"
        : plan.AllSteps.OfType<HttpStep>().Any() ? nameof(HttpEngine.General)
        : null;

    public IReadOnlyList<IRunResource> Rigs => [.. rigs.Values];

    public IExecutorDriver Driver => lean is null ? new ThreadPoolDriver() : new NativeDriver(lean);

    public bool HasTearDown =>
        rigs.Count > 0 || plan.Teardown.Count > 0 || plan.Scenarios.Any(scenario => scenario.UserTeardown.Count > 0);

    public List<LoadGroup> Groups(Func<LoadShape, LoadShape> reshape) =>
        [
            .. plan.Groups.Select(group => new LoadGroup(
                reshape(group.Load),
                [.. group.Scenarios.Select(scenario => journeys[scenario.Name])]
            )),
        ];

    /// <returns>Why the run must not start, or null.</returns>
    public async Task<string?> SetUpAsync(CancellationToken stop)
    {
        try
        {
            if (Transport.Tokens is { } tokens && (await tokens.GetAsync(stop)).Failure is { } refusal)
            {
                return UserPool.Redact(refusal.ToString());
            }
        }
        catch (OperationCanceledException)
        {
            return "It was stopped while it waited for a token.";
        }

        foreach (var resource in rigs.Values.OrderBy(resource => !resource.IsReceiver))
        {
            if (await resource.OpenAsync(stop) is { } reason)
            {
                return UserPool.Redact(reason);
            }
        }

        lean =
            services.Client is null && services.Scheduler is SystemScheduler
                ? await NativeTarget.ForAsync(
                    plan,
                    Transport,
                    new Iteration(UserPool, UserPool.SetupUser, 0, seed),
                    stop
                )
                : null;
        await (
            services.Client is null && plan.AllSteps.OfType<HttpStep>().Any()
                ? JitWarmUp.Of(isLean: lean is not null)
                : Task.CompletedTask
        );
        string? stopped = null;
        UserPool.StopLoad = reason => stopped = reason;
        owesTearDown = true;
        var iteration = new Iteration(UserPool, UserPool.SetupUser, 0, seed);
        var problem = await SetupTeardownRunner.SetUpAsync(Chore(plan.Setup), iteration, stop);

        // Also after a failure, so that the tear-down can undo what was done.
        foreach (var (name, value) in iteration.Data)
        {
            UserPool.Shared[name] = value;
        }

        return problem is null ? stopped : $"The set-up failed at {problem}";
    }

    /// <summary>Runs however the run ended.</summary>
    /// <returns>Warnings about what failed.</returns>
    public async Task<List<string>> TearDownAsync()
    {
        var problems = await RunTearDownSteps();
        var left = await Task.WhenAll(rigs.Values.Select(resource => resource.CloseAsync()));
        return [.. problems, .. left.SelectMany(own => own).Select(UserPool.Redact)];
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

        using var giveUp = new CancellationTokenSource(LongestUserTearDown, UserPool.Time);
        var problems = new List<FailedStep>();
        var owed = journeys
            .Values.Where(scenario => scenario.UserTeardown.Count > 0)
            .SelectMany(scenario =>
                UserPool
                    .UsersOf(scenario.Name)
                    .Where(user => user.IsSetUp)
                    .Select(user => (Journey: scenario, User: user))
            );
        foreach (var batch in owed.Chunk(TearDownsAtOnce))
        {
            var done = await Task.WhenAll(
                batch.Select(one =>
                    SetupTeardownRunner.TearDownAsync(
                        one.Journey.UserTeardown,
                        new Iteration(UserPool, one.User, 0, seed),
                        giveUp.Token
                    )
                )
            );
            problems.AddRange(done.SelectMany(own => own));
        }

        problems.AddRange(
            await SetupTeardownRunner.TearDownAsync(
                Chore(plan.Teardown),
                new Iteration(UserPool, UserPool.SetupUser, 0, seed),
                CancellationToken.None
            )
        );
        return [.. problems.Distinct().Take(10).Select(problem => $"The tear-down failed at {problem}")];
    }

    private List<CompiledStep> Chore(IReadOnlyList<Step> steps) =>
        [.. steps.Select(step => new CompiledStep(step.Name, step, Action(step)))];

    private IStepAction? Action(Step step) =>
        step switch
        {
            HttpStep request => new HttpAction(request, Transport),
            ScriptStep script => services.Scripts!.Step(script.Script),
            _ => rigs.GetValueOrDefault(step),
        };
}
