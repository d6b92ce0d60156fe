using PerfOps.Engine;
using PerfOps.Engine.Timing;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Native;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>
/// The connections that all HTTP steps of one run share, and the choice between the two HTTP clients.
/// </summary>
internal sealed class HttpSession : IRunResource, IDisposable
{
    // Results store these names, and users see them.
    private const string NativeEngineName = "Lean";
    private const string GeneralEngineName = "General";

    private readonly StepServices services;
    private readonly HttpClient? hostClient;
    private NativeTarget? native;
    private long resentBeforeLoad;

    public HttpSession(StepServices services)
    {
        this.services = services;
        hostClient = services.FromHost<HttpClient>();
        Transport = new HttpTransport(services.Plan.Connection, hostClient);
    }

    public HttpTransport Transport { get; }

    public bool HasTearDown => false;

    public IExecutorDriver? Driver => native is null ? null : new NativeDriver(native);

    public async Task<SetupFailure?> OpenAsync(CancellationToken stop)
    {
        if (await FetchTokenAsync(stop) is { } failure)
        {
            return failure;
        }

        // A host that lends its own client, such as one into a test server, wants no socket to be opened.
        if (hostClient is not null)
        {
            return null;
        }

        if (services.Scheduler is SystemScheduler && NativeRequestOf(services.Plan) is { } template)
        {
            var request = PreparedRequest.First(template, services.UncountedIteration(services.UserPool.SetupUser));
            native = await NativeTarget.TryResolveAsync(template, request, Transport, stop);
        }

        await JitWarmUp.RunOnceAsync(isNative: native is not null);
        return null;
    }

    public void BeginLoad(RunContext run) => resentBeforeLoad = Transport.Resent;

    public Run AddTo(Run run)
    {
        run = run with { Engine = native is null ? GeneralEngineName : NativeEngineName };
        var resent = Transport.Resent - resentBeforeLoad;
        if (resent == 0 || run.AbortReason is not null)
        {
            return run;
        }

        var warning =
            $"The server closed a kept-alive connection without answering {NumberFormat.Plural(resent, "time")}. "
            + "Requests without a body were then sent again, as a browser would, and count once.";
        return run with { Warnings = [.. run.Warnings, warning] };
    }

    public Task<IReadOnlyList<string>> CloseAsync()
    {
        Dispose();
        return Task.FromResult<IReadOnlyList<string>>([]);
    }

    public void Dispose()
    {
        native?.Dispose();
        Transport.Dispose();
    }

    /// <summary>The one request of a plan that the native client can run; null for any other plan.</summary>
    private static RequestTemplate? NativeRequestOf(Plan plan)
    {
        if (plan is not { Setup: [], Scenarios: [{ Feed: null, UserSetup: [], UserTeardown: [] } scenario] })
        {
            return null;
        }

        if (scenario.Steps is not [HttpStep { Retries: 0, ThinkTime.Max.Ticks: 0 } step])
        {
            return null;
        }

        return NativeTarget.CanSend(step.Request, plan.Connection) ? step.Request : null;
    }

    private async Task<SetupFailure?> FetchTokenAsync(CancellationToken stop)
    {
        if (Transport.Tokens is not { } tokens)
        {
            return null;
        }

        try
        {
            var result = await tokens.GetAsync(stop);
            return result.Failure is { } failure ? new SetupFailure(failure.ToString()) : null;
        }
        catch (OperationCanceledException)
        {
            return new SetupFailure("It was stopped while it waited for a token.");
        }
    }
}
