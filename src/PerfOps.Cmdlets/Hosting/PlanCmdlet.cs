using PerfOps.Binding;
using PerfOps.Formats.NBomber;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Reports.Sinks;
using PerfOps.Running;
using PerfOps.Scripting;

namespace PerfOps.Hosting;

/// <summary>The base of the cmdlets that read a plan and run it.</summary>
public abstract class PlanCmdlet : MeasuringCmdlet
{
    private protected PlanCmdlet() { }

    /// <summary>Whether messages may be consumed from a queue that was there before.</summary>
    private protected virtual bool MayTakeOthers => Arguments["Force"]?.Boolean() == true;

    private protected Plan ReadPlan(PlanSource source)
    {
        var config = Arguments["Config"] is { } file
            ? new NBomberConfig(DataFile.Read(ResolvePath(file.Text()), text => Warn(text)))
            : null;
        var surroundings = source.Surroundings with { LaterVariables = config?.VariableNames ?? [] };
        var plan = new Consent(this, MayTakeOthers, Stopped).Obtain(mayTake =>
            PlanReader.Read(
                source.Document,
                source.Name,
                source.Parameters,
                surroundings with
                {
                    MayTakeOthers = mayTake,
                }
            )
        );
        plan = config?.ApplyTo(plan, source.Parameters) ?? plan;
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
        Measure(plan.Name, preview, (display, keeper) =>
        {
            using var scripts = new RunspaceScriptHost(plan, Arguments.Folder);
            using var live = new LiveMetrics(sinks, plan.Name, tags);
            using var test = create(
                new TestHost(Machine, new SystemScheduler(), scripts, Live: sinks.Count > 0 ? live.Take : null)
            );
            var result = SupervisedRun.Run(test, display, keeper, Stopped);
            Warn(Stopping ? [] : live.Close());
            return result;
        });
    }
}
