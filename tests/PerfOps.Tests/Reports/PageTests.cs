using PerfOps.Reports.Model;
using PuppeteerSharp;
using static PerfOps.Tests.Reports.Planted;
using static PerfOps.Tests.Reports.ReportOutputs;

namespace PerfOps.Tests.Reports;

/// <summary>The HTML report as a browser shows it.</summary>
[NeedsServer]
public sealed class PageTests(Chromium browser) : IClassFixture<Chromium>
{
    public static TheoryData<int, int> Sizes => [(3, 390), (3, 1280), (200, 390), (200, 1280)];

    [Theory]
    [MemberData(nameof(Sizes))]
    public async Task The_first_screen_says_what_happened_without_scripts(int series, int width)
    {
        (Report Report, string Lead)[] cases =
        [
            (new([Slowdown(series, seed: width)]), $"Fail test {Culprit}: p"),
            (new([Errors(series, seed: width)]), $"The first error was {FirstCause} in {Culprit}, at 3s. The commonest was HTTP 5"),
            (new([Run(series)]), $"The slowest series is {Culprit}"),
            (new([Shedding()]), "The rules hold up to 60/s"),
            (Nights(series), $"Worse History of test {Culprit}: p90 rose"),
        ];
        foreach (var (report, lead) in cases)
        {
            await using var page = await browser.Show(Render("Html", report), width, runsScripts: false);

            Assert.Contains(lead, await Chromium.Screen(page));
            Assert.Equal(width, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 20.0);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public async Task A_table_keeps_its_names_in_sight_and_sorts_filters_and_links(int series, int width)
    {
        await using var page = await browser.Show(Render("Html", Run(series)), width);
        Task<string[]> Names() =>
            page.EvaluateExpressionAsync<string[]>(
                "[...document.querySelectorAll('#series tbody tr:not([hidden]) .name')].map(cell => cell.textContent)"
            );

        await page.ClickAsync("nav a[href='#series']");
        Assert.Matches($@"{Culprit} 100 100 ", await Chromium.Screen(page));
        await page.EvaluateExpressionAsync("document.querySelector('#series .scroll').scrollLeft = 2000");
        Assert.Contains(Culprit, await Chromium.Screen(page));

        await ClickOn(page, "#series th:nth-child(3) button");
        Assert.Equal(Culprit, (await Names())[0]);
        await ClickOn(page, "#series th:nth-child(3) button");
        Assert.Equal([Culprit, "total"], (await Names())[^2..]);

        await page.TypeAsync("#series input", "CULP");
        Assert.Equal([Culprit, "total"], await Names());

        await ClickOn(page, "#series tr:not([hidden]) a");
        Assert.Contains($"{Culprit}: distribution", await Chromium.Screen(page));
    }

    private static Task ClickOn(IPage page, string selector) =>
        page.EvaluateFunctionAsync("selector => document.querySelector(selector).click()", selector);
}
