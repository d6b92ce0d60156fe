using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Binding.Options;

namespace PerfOps.Base;

/// <summary>The parameters of the cmdlets that run a URL, a plan or scenarios: what to send, and how.</summary>
[Takes<PlanOptions>("Uri", "Only", "Method", "ExpectStatus")]
[Takes<ContentOptions>("Header", "Body", "ContentType")]
[Takes<TestOptions>("Seed", "Timeout", "WaitFor", "WaitTimeout", "Setup", "Teardown")]
[Takes<ConnectionOptions>]
[Takes<HttpOptions>]
public abstract partial class PlanCmdlet : PerfCmdlet
{
    private readonly List<PerfScenario> scenarios = [];

    private protected PlanCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path)), Alias("Plan")]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Scenario))]
    public PerfScenario[]? Scenario { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    // Piped scenarios run side by side, so they wait for the end. Piped files run one after another.
    private protected sealed override void Process()
    {
        if (Scenario is null)
        {
            Run();
        }
        else
        {
            scenarios.AddRange(Scenario);
        }
    }

    private protected override void Finish()
    {
        if (scenarios.Count > 0)
        {
            Run();
        }
    }

    /// <summary>Runs one test: once for each plan or URL, and once for all scenarios.</summary>
    private protected abstract void Run();

    private protected PlanOptions ReadPlanOptions() => Context.Read<PlanOptions>() with { Scenarios = scenarios };
}
