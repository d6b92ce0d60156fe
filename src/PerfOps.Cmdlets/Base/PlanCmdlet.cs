using System.Management.Automation.Runspaces;
using PerfOps.Binding;
using PerfOps.Cluster.Sharding;
using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Outputs.Metrics;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Scripts;
using PerfOps.Remoting;
using PerfOps.Runtime;
using PerfOps.Scripting;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that read a plan and run it.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Usage",
    "CA2213",
    Justification = "A spread holds nothing until its run, which disposes it."
)]
public abstract class PlanCmdlet : MeasuringCmdlet
{
    private DistributionOptions distribution = null!;

    private protected PlanCmdlet() { }

    /// <summary>Whether messages may be consumed from a queue that was there before.</summary>
    private protected virtual bool AllowConsumeExisting => Arguments["Force"]?.Boolean() == true;

    private protected Plan ReadPlan(PlanSource source)
    {
        var config = Arguments["Config"] is { } file
            ? DataFile.Read(ResolvePath(file.Text()), text => Warn(text))
            : null;
        var confirmation = new ConsumeConfirmation(this, AllowConsumeExisting, Stopped);

        // A failed New-PSSession gives null, which must not turn into a load from this machine.
        distribution = new DistributionOptions(
            Arguments,
            MyInvocation.BoundParameters.TryGetValue("Session", out var sessions)
                ? sessions as PSSession[] ?? []
                : null,
            source,
            config
        );
        Plan Read(bool mayTake) =>
            PlanLoader.Read(
                source.Document,
                source.Name,
                source.Parameters,
                config,
                distribution.Watch(source.PlanEnvironment) with
                {
                    AllowConsumeExisting = mayTake,
                }
            );

        // Only the hosts can see their broker, and they refuse for themselves.
        var plan = distribution.IsRemote ? Read(confirmation.IsGiven) : confirmation.Obtain(Read);
        distribution.Check(plan, confirmation.IsGiven);
        foreach (var rule in DownstreamThresholds.After(MyInvocation))
        {
            ThresholdReader.ReadRule(rule, plan, mustMatchSeries: false);
        }

        Warn(plan.Warnings);
        Warn(plan.AllSteps.OfType<ScriptStep>().Select(step => (step.Script as PortableScript)?.MissingUsingWarning));
        return plan;
    }

    private protected void Run(Plan plan, string preview, Func<RunServices, ITestRun> create)
    {
        var sinks = Arguments["Sink"] is { } table ? SinkReader.Read(table) : [];
        var tags = SinkReader.ReadTags(Arguments["Tag"]);
        Measure(plan.Name, $"{preview}\n  {distribution.Description}".TrimEnd(), (display, writer) =>
        {
            using var scripts = new RunspaceScriptHost(plan, Arguments.Folder);
            using var live = new LiveMetrics(sinks, plan.Name, tags);
            using var hosts = distribution;
            var services = hosts.Configure(
                new RunServices(Machine, new SystemScheduler(), scripts, Live: sinks.Count > 0 ? live.Take : null)
                {
                    Announce = display.Announce,
                },
                plan
            );
            using var test = hosts.Shard is { } segment ? new ShardTest(plan, segment, services) : create(services);
            var result = SupervisedRun.Run(test, display, writer, Stopped);
            Warn(Stopping ? [] : live.Close());
            return result;
        });
    }
}
