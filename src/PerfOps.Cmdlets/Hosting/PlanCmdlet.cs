using System.Management.Automation.Runspaces;
using PerfOps.Binding;
using PerfOps.Cluster;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Reports.Sinks;
using PerfOps.Running;
using PerfOps.Scripting;
using PerfOps.Spreading;

namespace PerfOps.Hosting;

/// <summary>The base of the cmdlets that read a plan and run it.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Usage",
    "CA2213",
    Justification = "A spread holds nothing until its run, which disposes it."
)]
public abstract class PlanCmdlet : MeasuringCmdlet
{
    private Spread spread = null!;

    private protected PlanCmdlet() { }

    /// <summary>Whether messages may be consumed from a queue that was there before.</summary>
    private protected virtual bool MayTakeOthers => Arguments["Force"]?.Boolean() == true;

    private protected Plan ReadPlan(PlanSource source)
    {
        var config = Arguments["Config"] is { } file
            ? DataFile.Read(ResolvePath(file.Text()), text => Warn(text))
            : null;
        var consent = new Consent(this, MayTakeOthers, Stopped);

        // A failed New-PSSession gives null, which must not turn into a load from this machine.
        spread = new Spread(
            Arguments,
            MyInvocation.BoundParameters.TryGetValue("Session", out var sessions)
                ? sessions as PSSession[] ?? []
                : null,
            source,
            config
        );
        Plan Read(bool mayTake) =>
            ParcelPlans.Read(
                source.Document,
                source.Name,
                source.Parameters,
                config,
                spread.Watch(source.Surroundings) with
                {
                    MayTakeOthers = mayTake,
                }
            );

        // Only the hosts can see their broker, and they refuse for themselves.
        var plan = spread.IsRemote ? Read(consent.IsGiven) : consent.Obtain(Read);
        spread.Check(plan, consent.IsGiven);
        foreach (var rule in PendingRules.After(MyInvocation))
        {
            ThresholdReader.ReadRule(rule, plan, mustMatchSeries: false);
        }

        Warn(plan.Warnings);
        Warn(plan.AllSteps.OfType<ScriptStep>().Select(step => (step.Script as PortableScript)?.Oversight));
        return plan;
    }

    private protected void Run(Plan plan, string preview, Func<TestHost, ITest> create)
    {
        var sinks = Arguments["Sink"] is { } table ? SinkReader.Read(table) : [];
        var tags = SinkReader.ReadTags(Arguments["Tag"]);
        Measure(plan.Name, $"{preview}\n  {spread.Description}".TrimEnd(), (display, keeper) =>
        {
            using var scripts = new RunspaceScriptHost(plan, Arguments.Folder);
            using var live = new LiveMetrics(sinks, plan.Name, tags);
            using var hosts = spread;
            var host = hosts.Equip(
                new TestHost(Machine, new SystemScheduler(), scripts, Live: sinks.Count > 0 ? live.Take : null)
                {
                    Announce = display.Announce,
                },
                plan
            );
            using var test = hosts.Shard is { } share ? new ShardTest(plan, share, host) : create(host);
            var result = SupervisedRun.Run(test, display, keeper, Stopped);
            Warn(Stopping ? [] : live.Close());
            return result;
        });
    }
}
