using PerfOps.Engine;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;
using PerfOps.Templates;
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

    // These headers change how a request is framed, which only the general client knows how to do.
    private static readonly string[] FramingHeaders = ["Expect", "Transfer-Encoding", "Upgrade"];

    private readonly StepServices services;
    private readonly HttpTransport transport;
    private readonly HashSet<string> linkVariables;
    private bool isNative;
    private long resentBeforeLoad;

    public HttpSession(StepServices services)
    {
        this.services = services;
        var requests = services.Plan.AllSteps.OfType<HttpStep>().Select(step => step.Request).ToList();
        transport = new HttpTransport(services.Plan.Connection, services.FromHost<HttpClient>())
        {
            PrefersNative = CanBeNative(services.Plan.Connection, requests),
        };
        var leading = requests.Select(request => request.Address.LeadingVariable).OfType<string>().ToList();
        linkVariables = new([.. leading, .. leading.Select(TemplateReader.HolderOf)], StringComparer.OrdinalIgnoreCase);
    }

    public bool HasTearDown => false;

    public HttpAction CreateAction(RequestTemplate request)
    {
        var extracted = request.Extractions.Select(extraction => extraction.Variable);
        return new HttpAction(request, transport) { LinkVariables = [.. extracted.Where(linkVariables.Contains)] };
    }

    public async Task<SetupFailure?> OpenAsync(CancellationToken stop)
    {
        if (await FetchTokenAsync(stop) is { } failure)
        {
            return failure;
        }

        // A host that lends its own client, such as one into a test server, wants no socket to be opened.
        if (transport.HasOwnConnections)
        {
            isNative = transport.PrefersNative && services.UsesEventLoops;
            await JitWarmUp.RunOnceAsync(isNative);
        }

        return null;
    }

    public void BeginLoad(RunContext run) => resentBeforeLoad = transport.Resends.Count;

    public Run AddTo(Run run)
    {
        List<string> warnings = [.. run.Warnings, .. transport.RefusedCookies.Warnings.Select(services.Redact)];
        var resent = transport.Resends.Count - resentBeforeLoad;
        if (resent > 0 && run.AbortReason is null)
        {
            warnings.Add(
                $"The server closed a kept-alive connection without answering {NumberFormat.Plural(resent, "time")}. "
                    + "Those requests were idempotent, so they were sent again, as a browser would, and count once."
            );
        }

        return run with { Engine = isNative ? NativeEngineName : GeneralEngineName, Warnings = warnings };
    }

    public Task<IReadOnlyList<string>> CloseAsync()
    {
        Dispose();
        return Task.FromResult<IReadOnlyList<string>>([]);
    }

    public void Dispose() => transport.Dispose();

    private static bool CanBeNative(ConnectionSettings connection, List<RequestTemplate> requests) =>
        connection is { HttpEngine: HttpEngine.Auto, HttpVersion.Major: 1, Proxy: null, UseDefaultCredentials: false }
        && !requests.Exists(request => FramingHeaders.Any(request.Headers.ContainsKey));

    private async Task<SetupFailure?> FetchTokenAsync(CancellationToken stop)
    {
        if (transport.Tokens is not { } tokens)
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
