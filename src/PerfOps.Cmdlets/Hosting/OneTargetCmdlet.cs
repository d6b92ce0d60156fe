using System.Management.Automation;
using PerfOps.Load;
using PerfOps.Plans;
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

    /// <summary>Checks the cmdlet's own parameters, and says what it would do.</summary>
    private protected abstract (string Preview, Func<TestHost, ITest> Create) Arrange(Plan plan);

    private protected sealed override void Run()
    {
        var plan = ReadPlan(nameof(BaseUri));
        var (preview, create) = Arrange(plan);
        Measure(plan.Name, preview, (display, keeper) =>
        {
            using var scripts = new RunspaceScriptHost(plan, Arguments.Folder);
            using var test = create(new TestHost(Machine, new SystemScheduler(), scripts));
            return SupervisedRun.Run(test, display, keeper, Stopped);
        });
    }
}
