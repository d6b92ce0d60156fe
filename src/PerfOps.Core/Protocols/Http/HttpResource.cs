using PerfOps.Conditions;
using PerfOps.Engine;
using PerfOps.Engine.Transcripts;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>
/// The connections that all HTTP steps of one run share, and the choice between the two HTTP clients.
/// </summary>
internal sealed class HttpResource : ISessionResource, IDisposable
{
    // Results store these names, and users see them.
    private const string NativeEngineName = "Lean";
    private const string GeneralEngineName = "General";

    // These headers change how a request is framed, which only the general client knows how to do.
    private static readonly string[] FramingHeaders = ["Expect", "Transfer-Encoding", "Upgrade"];

    private readonly StepServices services;
    private readonly HttpTransport transport;
    private readonly HashSet<string> linkVariables;
    private readonly List<Selector> ifSubjects;
    private bool isNative;
    private long resentBeforeLoad;

    public HttpResource(StepServices services)
    {
        this.services = services;
        var requests = services.Plan.AllSteps.OfType<HttpStep>().Select(step => step.Request).ToList();
        transport = new HttpTransport(services.Plan.Connection, services.FromHost<HttpClient>())
        {
            PrefersNative = CanBeNative(services.Plan.Connection, requests),
        };
        var addresses = services.Plan.AllSteps.OfType<RequestStep>().Select(step => step.Request.Address);
        var leading = addresses.Select(address => address.LeadingVariable).OfType<string>().ToList();
        linkVariables = new([.. leading, .. leading.Select(ListVariables.HolderOf)], StringComparer.OrdinalIgnoreCase);
        var ifs = services.Plan.AllSteps.SelectMany(step => step.If);
        ifSubjects = [.. ifs.Select(condition => condition.Subject).Where(subject => subject.ReadsReply)];
    }

    public bool HasTearDown => false;

    public HttpTransport Transport => transport;

    public static HttpResource Of(StepServices services) => services.Shared(() => new HttpResource(services));

    public HttpAction CreateAction(HttpStep step)
    {
        var judge = CreateJudge(step.Request);
        return new HttpAction(step.Request, transport, judge, WantedParts(step, judge))
        {
            KeepsBodies = services.Plan.KeepsBodies,
        };
    }

    /// <summary>The parts of a step's replies that its checks, its retries, the samples or a transcript need.</summary>
    public ReplyParts WantedParts(Step step, ReplyJudge judge, params string[] ofProtocol)
    {
        var headers = judge
            .Selectors.OfType<HeaderSelector>()
            .Select(header => header.Name)
            .Concat(ofProtocol)
            .ToList();
        if (step.Retries > 0 || step.Polling is not null)
        {
            headers.AddRange(ReplyParts.RetryAfter, ReplyParts.Date);
        }

        var isDebugged = services.UserPool.Transcript is not null;
        var startLength = isDebugged ? Exchange.TranscriptLength : Exchange.SampleLength;
        var keepsStart = isDebugged || services.Plan.KeepsBodies;
        if (keepsStart)
        {
            headers.AddRange(ReplyParts.ContentType, ReplyParts.ContentEncoding);
        }

        return new ReplyParts(judge.Selectors.Any(selector => selector.ReadsBody), headers)
        {
            StartLength = keepsStart ? startLength + 1 : 0,
            KeepsAllHeaders = isDebugged,
        };
    }

    public ReplyJudge CreateJudge(RequestTemplate request)
    {
        var loops = services.Plan.AllSteps.OfType<GroupStep>().Select(group => group.Repetition).OfType<Repetition>();
        var links =
            from extraction in request.Checks.Extractions
            let items = loops.Where(loop => TemplateReader.Uses([loop.Source ?? ""], extraction.Variable))
            from link in items.Select(loop => loop.Variable ?? "").Prepend(extraction.Variable)
            where linkVariables.Contains(link)
            select (extraction.Variable, link);
        return new ReplyJudge(request, ifSubjects) { LinkVariables = [.. links] };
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
            if (services.Plan.MeasuredSteps.Any(step => step is RequestStep and not HttpStep))
            {
                await JitWarmUp.RunOnceAsync(isNative: false);
            }
        }

        return null;
    }

    public IEnumerable<string> PlanWarnings => transport.RefusedCookies.Warnings;

    public void BeginLoad(LoadContext run) => resentBeforeLoad = transport.Resends.Count;

    public Run AddTo(Run run)
    {
        List<string> warnings = [.. run.Warnings, .. PlanWarnings];
        var resent = transport.Resends.Count - resentBeforeLoad;
        if (resent > 0 && run.AbortReason is null)
        {
            warnings.Add(
                $"The server closed a kept-alive connection without answering {NumberFormat.Plural(resent, "time")}. "
                    + "Those requests were idempotent, so they were sent again, as a browser would, and count once."
            );
        }

        return run with
        {
            Engine = isNative ? NativeEngineName : GeneralEngineName,
            Warnings = warnings,
        };
    }

    public Task<IReadOnlyList<string>> CloseAsync()
    {
        Dispose();
        return Task.FromResult<IReadOnlyList<string>>([]);
    }

    public void Dispose() => transport.Dispose();

    private static bool CanBeNative(ConnectionSettings connection, List<RequestTemplate> requests) =>
        requests.Count > 0
        && connection
            is { HttpEngine: HttpEngine.Auto, HttpVersion.Major: 1, Proxy: null, UseDefaultCredentials: false }
        && !requests.Exists(request => FramingHeaders.Any(request.Headers.ContainsKey));

    private async Task<SetupFailure?> FetchTokenAsync(CancellationToken stop)
    {
        if (transport.Tokens?.Fixed is not { } tokens)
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
