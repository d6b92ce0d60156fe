using System.Collections;
using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Plans;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that put load on a URL, a plan or scenarios: what to send, and how.</summary>
public abstract class LoadCmdlet : PlanCmdlet
{
    private readonly List<PerfScenario> scenarios = [];

    private protected LoadCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path)), Alias("Plan")]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Scenario))]
    public PerfScenario[]? Scenario { get; set; }

    [Parameter, Alias("Url")]
    public string? Uri { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; set; }

    [Parameter, Alias("Headers")]
    public IDictionary? Header { get; set; }

    [Parameter]
    public object? Body { get; set; }

    [Parameter]
    public string? ContentType { get; set; }

    [Parameter]
    public object? ExpectStatus { get; set; }

    [Parameter, Alias("Thresholds"), ArgumentCompleter(typeof(ChoiceCompleter))]
    public object? Threshold { get; set; }

    [Parameter]
    public object? Pacing { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Arrivals { get; set; }

    [Parameter]
    public object? Seed { get; set; }

    [Parameter]
    public object? MaxInFlight { get; set; }

    [Parameter]
    public object? Setup { get; set; }

    [Parameter]
    public object? Teardown { get; set; }

    [Parameter]
    public string? WaitFor { get; set; }

    [Parameter]
    public object? WaitTimeout { get; set; }

    [Parameter]
    public object? Token { get; set; }

    [Parameter]
    public PSCredential? Credential { get; set; }

    [Parameter]
    public IDictionary? Auth { get; set; }

    [Parameter]
    public SwitchParameter UseDefaultCredentials { get; set; }

    [Parameter]
    public object? Certificate { get; set; }

    [Parameter]
    public string? Proxy { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public object? HttpVersion { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Engine { get; set; }

    [Parameter]
    public SwitchParameter SkipCertificateCheck { get; set; }

    [Parameter]
    public object? Queue { get; set; }

    [Parameter]
    public object? Producers { get; set; }

    [Parameter]
    public object? Consumers { get; set; }

    [Parameter]
    public IDictionary? Option { get; set; }

    // Piped scenarios run side by side, so they wait for the end. Piped files run one after another.
    private protected sealed override void Process()
    {
        scenarios.AddRange(Scenario ?? []);
        if (Scenario is null)
        {
            Run();
        }
    }

    private protected override void Finish()
    {
        if (scenarios.Count > 0)
        {
            Run();
        }
    }

    private protected abstract void Run();

    /// <param name="baseUri">The parameter that holds the base URL.</param>
    private protected Plan ReadPlan(string baseUri) =>
        ReadPlan(new PlanBinder(Arguments, text => Warn(text), baseUri).Bind(scenarios));
}
