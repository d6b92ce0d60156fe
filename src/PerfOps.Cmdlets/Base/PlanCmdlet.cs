using System.Collections;
using System.Management.Automation;
using System.Security;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Parameters;
using PerfOps.Plans.Readers;

namespace PerfOps.Base;

/// <summary>The parameters of the cmdlets that run a URL, a plan or scenarios: what to send, and how.</summary>
public abstract class PlanCmdlet : PerfCmdlet
{
    private readonly List<PerfScenario> scenarios = [];

    private protected PlanCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path)), Alias("Plan")]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Scenario))]
    public PerfScenario[]? Scenario { get; set; }

    [Parameter, Alias("Url")]
    public string? Uri { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; set; }

    [Parameter, Alias("Headers"), PlanData(typeof(IDictionary))]
    public IDictionary? Header { get; set; }

    [Parameter]
    public object? Body { get; set; }

    [Parameter]
    public string? ContentType { get; set; }

    [Parameter, PlanData(typeof(int[]))]
    public int[]? ExpectStatus { get; set; }

    [Parameter, WholeNumber<long>(0, PlanLimits.MaxSeed)]
    public long? Seed { get; set; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? Setup { get; set; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public PerfStep[]? Teardown { get; set; }

    [Parameter]
    public string? WaitFor { get; set; }

    [Parameter, Duration]
    public TimeSpan? WaitTimeout { get; set; }

    [Parameter, PlanData(typeof(SecureString))]
    public SecureString? Token { get; set; }

    [Parameter]
    public PSCredential? Credential { get; set; }

    [Parameter, PlanData(typeof(IDictionary))]
    public IDictionary? Auth { get; set; }

    [Parameter]
    public SwitchParameter UseDefaultCredentials { get; set; }

    [Parameter]
    public object? Certificate { get; set; }

    [Parameter]
    public string? Proxy { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? HttpVersion { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Engine { get; set; }

    [Parameter, PlanData(typeof(string))]
    public string? CaFile { get; set; }

    [Parameter]
    public SwitchParameter SkipCertificateCheck { get; set; }

    [Parameter]
    public SwitchParameter Traceparent { get; set; }

    [Parameter, Duration]
    public TimeSpan? Timeout { get; set; }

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

    /// <summary>The parameters of this class. A cmdlet adds its own.</summary>
    private protected virtual PlanOptions BindPlanOptions() =>
        new()
        {
            Path = Context.Data(nameof(Path)),
            Uri = Context.Data(nameof(Uri)),
            Scenarios = scenarios,
            Method = Method,
            ExpectStatus = Context.Data(nameof(ExpectStatus)),
            Connection = new ConnectionOptions
            {
                Auth = Context.Data(nameof(Auth)),
                Token = Context.Data(nameof(Token)),
                Credential = Context.Data(nameof(Credential)),
                Certificate = Context.FileData(nameof(Certificate)),
                CaFile = Context.FileData(nameof(CaFile)),
                SkipCertificateCheck = Context.Switch(nameof(SkipCertificateCheck)),
                UseDefaultCredentials = Context.Switch(nameof(UseDefaultCredentials)),
                Traceparent = Context.Switch(nameof(Traceparent)),
                Proxy = Proxy,
                HttpVersion = HttpVersion,
                Engine = Engine,
            },
            Content = new ContentOptions
            {
                Headers = Context.Data(nameof(Header)),
                Body = Context.Data(nameof(Body)),
                ContentType = ContentType,
            },
            Seed = Seed,
            Timeout = Timeout,
            WaitFor = WaitFor,
            WaitTimeout = WaitTimeout,
            Setup = Context.Data(nameof(Setup)),
            Teardown = Context.Data(nameof(Teardown)),
        };
}
