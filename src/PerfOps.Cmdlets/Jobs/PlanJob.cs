using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Cluster.Sharding;
using PerfOps.Engine.RequestLogs;
using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Outputs.Dashboard;
using PerfOps.Outputs.Metrics;
using PerfOps.Outputs.Metrics.Abstractions;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Scripts;
using PerfOps.Remoting;
using PerfOps.Results;
using PerfOps.Scripting;
using PerfOps.Text;
using PerfOps.Values;

namespace PerfOps.Jobs;

/// <summary>
/// A plan that has been read and checked, with the hosts and the metric outputs that it is to run with.
/// </summary>
internal sealed class PlanJob
{
    private readonly CmdletContext context;
    private readonly LoadDistribution distribution;
    private readonly List<SinkSetting> sinks;
    private readonly List<KeyValuePair<string, string>> tags;
    private readonly int? dashboardPort;

    private PlanJob(CmdletContext context, Plan plan, LoadDistribution distribution, LiveMetricsOptions liveMetrics)
    {
        this.context = context;
        this.distribution = distribution;
        Plan = plan;
        dashboardPort = liveMetrics.Dashboard;
        sinks = liveMetrics.Sink is { } table ? SinkReader.Read(table) : [];
        tags = SinkReader.ReadTags(liveMetrics.Tag);
    }

    public Plan Plan { get; }

    /// <summary>Null unless the plan comes from a file.</summary>
    public string? File { get; private init; }

    private string? RequestLog { get; init; }

    /// <summary>Reads a plan, and refuses whatever is wrong with it or its options before any load is sent.</summary>
    /// <param name="force">Whether it may consume from a queue that was there before, without asking.</param>
    /// <param name="isBaseline">Whether it is read for the older of two versions of its Service.</param>
    public static PlanJob Read(CmdletContext context, PlanOptions options, bool force, bool isBaseline = false)
    {
        var source = new PlanBinder(context, options).Bind();
        var config = options.Config is null ? null : context.ReadDataFile("NBomber configuration", options.Config);
        var distribution = new LoadDistribution(context.Read<HostOptions>(), source, config);
        Plan ReadPlan(bool allowConsumeExisting)
        {
            var environment = distribution.EnvironmentFor(source.PlanEnvironment) with
            {
                AllowConsumeExisting = allowConsumeExisting,
                IsBaseline = isBaseline,
            };
            var read = PlanLoader.Read(source.Document, source.Name, source.Parameters, config, environment);
            return options.Replay?.ApplyTo(read) ?? read;
        }

        // Only the hosts can see their broker, so they refuse for themselves.
        var confirmation = new ConsumeConfirmation(context.Cmdlet, force, context.Stopped);
        var plan = distribution.IsRemote ? ReadPlan(confirmation.IsGiven) : confirmation.Obtain(ReadPlan);
        var laterRules = DownstreamThresholds.After(context.Cmdlet.MyInvocation).ToList();
        plan = plan.Collecting([.. options.JudgedBy, .. laterRules]);
        distribution.Check(plan, confirmation.IsGiven);
        if (plan.Diagnosis.IsOn && options.Replay is not null)
        {
            throw new PerfOpsException("Explaining sends a plan's scenarios again, so it does not go with -Replay.");
        }

        foreach (var rule in laterRules)
        {
            ThresholdReader.ReadRule(rule, plan, mustMatchSeries: false);
        }

        context.Verbose(
            $"The plan '{plan.Name}' has {NumberFormat.Plural(plan.Scenarios.Count, "scenario")}, "
                + $"and loads {plan.Target}."
        );
        context.WarnAll(plan.Warnings);
        var scripts = plan.AllSteps.OfType<ScriptStep>().Select(step => step.Script).OfType<PortableScript>();
        context.WarnAll(scripts.Select(script => script.MissingUsingWarning));
        return new PlanJob(context, plan, distribution, context.Read<LiveMetricsOptions>())
        {
            File = source.File,
            RequestLog = RequestLogBinder.Bind(context, plan, distribution.IsRemote),
        };
    }

    /// <summary>Adds to a preview where the load would be made.</summary>
    public string Describe(string preview) => $"{preview}\n  {distribution.Description}".TrimEnd();

    /// <summary>Runs the plan, with its scripts, hosts and metric outputs. A job runs once.</summary>
    /// <param name="createTest">Makes what runs it, such as a <see cref="PlanTest"/>.</param>
    /// <param name="judge">Gives the verdict, where more than the plan's own thresholds decide it.</param>
    /// <param name="applyRules">Applies the further rules that the live page is to show.</param>
    public PerfResult Run(
        Measurement measurement,
        Func<RunServices, ITest> createTest,
        Func<PerfResult, PerfResult>? judge = null,
        Func<PerfResult, PerfResult>? applyRules = null
    )
    {
        using var dashboard = dashboardPort is { } port
            ? new LiveDashboard(port, Plan) { ApplyRules = applyRules ?? (result => result) }
            : null;
        using var scripts = new RunspaceScriptHost(Plan, context.Paths.Folder);
        using var liveMetrics = new LiveMetrics(sinks, Plan.Name, tags);
        using var hosts = distribution;
        using var requestLog = RequestLog is null ? null : RequestLogWriter.Create(RequestLog);
        context.HasRequestLog |= requestLog is not null;
        var services = new RunServices(context.Machine, new SystemScheduler(), scripts)
        {
            Live = sinks.Count > 0 ? liveMetrics.Take : null,
            Show = dashboard is null ? null : dashboard.Follow,
            Announce = measurement.Progress.Announce,
            RequestLog = requestLog,
        };
        services = hosts.Configure(services, Plan);

        using var test = hosts.Shard is { } shard ? Shards.Test(Plan, shard, services) : createTest(services);
        if (dashboard is not null)
        {
            dashboard.Test = test;
            measurement.Progress.Announce($"The live page is at {dashboard.Uri}");
        }

        PerfResult? judged = null;
        try
        {
            var result = measurement.Run(test);
            if (!context.Cmdlet.Stopping)
            {
                context.WarnAll(liveMetrics.Close());
            }

            judged = judge?.Invoke(result) ?? result;
            return judged;
        }
        finally
        {
            // After Ctrl+C the pipeline throws, and the page gets the result that was saved.
            dashboard?.Finish(judged ?? measurement.Writer.Saved);
        }
    }
}
