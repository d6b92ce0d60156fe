using System.Collections;
using System.Management.Automation;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Reports.Sinks;
using PerfOps.Running;
using PerfOps.Scripting;

namespace PerfOps.Hosting;

/// <summary>The base of the cmdlets that put load on one target.</summary>
public abstract class OneTargetCmdlet : LoadCmdlet
{
    private protected OneTargetCmdlet() { }

    [Parameter]
    public string? BaseUri { get; set; }

    [Parameter]
    public object? Watch { get; set; }

    [Parameter]
    public IDictionary? Sink { get; set; }

    [Parameter]
    public IDictionary? Tag { get; set; }

    /// <summary>Checks the cmdlet's own parameters, and says what it would do.</summary>
    private protected abstract (string Preview, Func<TestHost, ITest> Create) Arrange(Plan plan);

    private protected override void Run()
    {
        var plan = ReadPlan(nameof(BaseUri));
        var (preview, create) = Arrange(plan);
        var sinks = Arguments[nameof(Sink)] is { } table ? SinkReader.Read(table) : [];
        var tags = SinkReader.ReadTags(Arguments[nameof(Tag)]);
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
