using PerfOps.Execution;
using PerfOps.Monitoring.Live;
using PerfOps.Outputs.Dashboard;
using PerfOps.Tests.Reports;
using PerfOps.Thresholds;
using PuppeteerSharp;

namespace PerfOps.Tests.Outputs;

/// <summary>The live page in a browser. The run behind it is a still, which each test changes.</summary>
[NeedsServer]
public sealed class LivePageTests(Chromium browser) : IClassFixture<Chromium>, ITest
{
    private static readonly WaitForFunctionOptions Patiently = new() { Timeout = 120_000, PollingInterval = 50 };

    RunProgress ITest.Progress => Progress;

    private RunProgress Progress { get; set; } = new("stage 1/1") { Left = TimeSpan.FromSeconds(90) };

    public PerfResult Finished { get; private set; }

    [Theory]
    [MemberData(nameof(PageTests.Sizes), MemberType = typeof(PageTests))]
    public async Task A_freeze_shows_at_once_and_the_reader_keeps_place_focus_and_selection(int series, int width)
    {
        using var dashboard = Serve(series);
        await using var page = await browser.Open(dashboard.Uri.ToString(), width);
        Assert.Matches("1m30s left.* The last 4s .* Rules so far", await Chromium.Screen(page));
        const string Place =
            "`${document.querySelector('#series .scroll').scrollLeft} ${document.activeElement.parentElement.id} ${getSelection()}`";
        await page.EvaluateExpressionAsync(
            """
            document.querySelector('#series .scroll').focus();
            document.querySelector('#series .scroll').scrollLeft = 50;
            getSelection().selectAllChildren(document.querySelector('#series td'));
            """
        );
        var place = await page.EvaluateExpressionAsync<string>(Place);
        const string Top = "document.querySelector('#series').getBoundingClientRect().top";
        var top = await page.EvaluateExpressionAsync<double>(Top);

        Finished = Planted.Shedding();
        Progress = Progress with
        {
            Waiting = new Dictionary<string, Distribution>
            {
                ["page2"] = Make.Histogram(Enumerable.Repeat(12_500.0, 40)),
            },
        };
        await Until(page, "Levels tried");

        Assert.Equal(place, await page.EvaluateExpressionAsync<string>(Place));
        Assert.Matches(@"series \w+$", place);
        Assert.InRange(await page.EvaluateExpressionAsync<double>(Top), top - 2, top + 2);
        await page.EvaluateExpressionAsync("scrollTo(0, 0)");
        Assert.Matches(
            "40 requests have waited .* has waited for 12s.* page2: p95 is 12,50.* Fail, with those waiting .* At risk page2",
            await Chromium.Screen(page)
        );
    }

    [Fact]
    public async Task The_page_reconnects_and_ends_even_without_a_result()
    {
        using var dashboard = Serve(series: 3);
        await using var page = await browser.Open(dashboard.Uri.ToString(), 1280);

        await page.SetOfflineModeAsync(true);
        await Until(page, "Disconnected");
        await page.SetOfflineModeAsync(false);
        await Until(page, "Running");
        dashboard.Finish(null);
        await Until(page, "Ended");

        Assert.DoesNotContain("does not answer", await page.EvaluateExpressionAsync<string>("document.body.innerText"));
    }

    Task<PerfResult> ITest.RunAsync(Action<PerfResult> beforeTearDown) => throw new NotSupportedException();

    void ITest.Stop(string reason) => throw new NotSupportedException();

    public void Dispose() { }

    private static Task<IJSHandle> Until(IPage page, string text) =>
        page.WaitForFunctionAsync("text => document.querySelector('main').innerText.includes(text)", Patiently, text);

    private LiveDashboard Serve(int series)
    {
        var run = Planted.Run(series).Data.Runs[0];
        var dashboard = new LiveDashboard(port: 0, SimulatedTest.Plan("Thresholds: errors < 1%"))
        {
            Test = this,
            ApplyRules = result => RuleEvaluator.Apply(result, ["p95 < 500ms"]),
        };
        dashboard.Follow(() => run);
        return dashboard;
    }
}
