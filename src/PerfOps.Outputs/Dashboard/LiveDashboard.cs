using System.Diagnostics;
using System.Net;
using PerfOps.Execution;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Reports.Formats.Html;
using PerfOps.Results;
using PerfOps.Serving;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Outputs.Dashboard;

/// <summary>Serves the live page of one test. It looks at the run only while somebody looks at the page.</summary>
internal sealed class LiveDashboard : IDisposable
{
    // The next drawing waits this many times as long as the last one took, to keep it near 1% of one processor.
    private const int RestFactor = 100;

    private static readonly TimeSpan MinInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan TimeToAskAgain = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TimeToDeliver = TimeSpan.FromSeconds(5);

    private static readonly string Headers =
        "Content-Security-Policy: default-src 'none'; style-src 'unsafe-inline'; connect-src 'self'; "
        + "frame-ancestors 'none'; "
        + $"script-src '{HtmlReport.HashOf(LivePage.Script)}'\r\n"
        + "X-Content-Type-Options: nosniff\r\nAllow: GET\r\nCache-Control: no-store\r\n";

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly TaskCompletionSource<string> final = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Plan plan;
    private readonly HttpServer server;
    private volatile Func<Run>? lookAtRun;
    private volatile bool isWatched;
    private volatile bool isDelivered;
    private long askedAtTicks = long.MinValue / 2;
    private string content = "";
    private TimeSpan staleAt;

    public LiveDashboard(int port, Plan plan)
    {
        this.plan = plan;
        server = new HttpServer(
            new IPEndPoint(IPAddress.Loopback, port),
            AnswerAsync,
            reason => $"-Dashboard: cannot listen on port {port}: {reason}."
        );
    }

    public Uri Uri => new($"http://{server.Address}/");

    /// <summary>The test to show; null until it has been made.</summary>
    public ITest? Test { get; set; }

    /// <summary>Applies the rules that will judge the test, beside those of its plan.</summary>
    public Func<PerfResult, PerfResult> ApplyRules { get; init; } = result => result;

    private bool WasJustAsked => clock.Elapsed.Ticks - Volatile.Read(ref askedAtTicks) < 2 * MaxInterval.Ticks;

    public void Follow(Func<Run> look) => lookAtRun = look;

    /// <summary>
    /// Gives the end to the pages that are open, and waits briefly until they have it. The first end stands.
    /// </summary>
    /// <param name="result">Null when the test has none.</param>
    public void Finish(PerfResult? result)
    {
        if (!isWatched || final.Task.IsCompleted)
        {
            return;
        }

        final.TrySetResult(result is null ? LivePage.Ended(plan.Name) : LivePage.Final(result));

        // A page that is between two requests asks again at once, and one whose request has failed soon after.
        Thread.Sleep(TimeToAskAgain);
        SpinWait.SpinUntil(() => !server.IsAnswering && (isDelivered || !WasJustAsked), TimeToDeliver);
    }

    public void Dispose() => server.Dispose();

    // A site can point a name of its own at 127.0.0.1 and read the page through the browser, but the Host then has that
    // name. The port may differ from ours, as it does through an SSH tunnel.
    private static bool IsAddressedToLoopback(ServedRequest request) =>
        Uri.TryCreate($"http://{request.Headers.GetValueOrDefault("Host")}", UriKind.Absolute, out var host)
        && host is { UserInfo: "", PathAndQuery: "/", Host: "127.0.0.1" or "localhost" or "[::1]" };

    private async Task<ServedReply> AnswerAsync(ServedRequest request, CancellationToken stop)
    {
        var (status, page) = request switch
        {
            _ when !IsAddressedToLoopback(request) => (403, "Open this page as 127.0.0.1 or localhost."),
            { Method: not "GET" } => (405, ""),
            { Path: "/" or "/next" } => (200, await PageAtAsync(request.Path, stop)),
            _ => (404, ""),
        };
        return new ServedReply(status, "text/html; charset=utf-8", page, Headers);
    }

    private async Task<string> PageAtAsync(string path, CancellationToken stop)
    {
        isWatched = true;
        if (path == "/")
        {
            return LivePage.Frame(Content());
        }

        Volatile.Write(ref askedAtTicks, clock.Elapsed.Ticks);
        await Task.WhenAny(final.Task, Task.Delay(UntilStale(), stop));
        return Content();
    }

    private TimeSpan UntilStale()
    {
        lock (gate)
        {
            // A timer may fire a little early.
            return Durations.Max(staleAt - clock.Elapsed, TimeSpan.Zero) + TimeSpan.FromMilliseconds(20);
        }
    }

    private string Content()
    {
        if (final.Task.IsCompleted)
        {
            isDelivered = true;
            return final.Task.Result;
        }

        lock (gate)
        {
            if (clock.Elapsed >= staleAt)
            {
                var started = clock.Elapsed;
                var progress = Test?.Progress ?? new RunProgress("starting");
                progress = progress with
                {
                    Phase = plan.Secrets.Redact(progress.Phase),
                    Detail = plan.Secrets.Redact(progress.Detail),
                };
                content = LivePage.Running(plan.Name, progress, SoFar(progress), Test?.Finished);
                var rest = RestFactor * (clock.Elapsed - started);
                staleAt = clock.Elapsed + Durations.Min(Durations.Max(rest, MinInterval), MaxInterval);
            }

            return content;
        }
    }

    private LiveVerdict? SoFar(RunProgress progress) =>
        lookAtRun?.Invoke() is { Series.Count: > 0 } run
            ? new LiveVerdict(
                new PerfResult(plan.Name, [run], plan.Profile?.Limits),
                progress.Waiting,
                result => ApplyRules(RuleEvaluator.ApplyLeniently(result, plan.Rules))
            )
            : null;
}
