using PuppeteerSharp;

namespace PerfOps.Tests.Support;

/// <summary>The Chromium that is installed, for the tests of one class. They are skipped where there is none.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Programs = ["chromium", "google-chrome"];

    private readonly TempFolder folder = new();
    private IBrowser browser;

    public async Task<IPage> Open(string url, int width, bool runsScripts = true)
    {
        browser ??= await Launch();
        var page = await browser.NewPageAsync();
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 800 });
        await page.SetJavaScriptEnabledAsync(runsScripts);
        await page.GoToAsync(url);
        return page;
    }

    public Task<IPage> Show(string html, int width, bool runsScripts = true)
    {
        var name = $"{Guid.NewGuid():N}.html";
        folder.Write(name, html);
        return Open(new Uri(folder.Path(name)).AbsoluteUri, width, runsScripts);
    }

    /// <summary>The text that can be read without scrolling in any direction.</summary>
    public static Task<string> Screen(IPage page) =>
        page.EvaluateFunctionAsync<string>(
            """
            () => {
              const texts = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT), seen = [];
              while (texts.nextNode()) {
                const range = new Range();
                range.selectNode(texts.currentNode);
                const box = range.getBoundingClientRect();
                const isIn = box.width > 0 && box.top >= 0 && box.bottom <= innerHeight && box.left >= 0 && box.right <= innerWidth;
                if (isIn) seen.push(texts.currentNode.data.trim());
              }
              return seen.join(' ');
            }
            """
        );

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }

        folder.Dispose();
    }

    private static Task<IBrowser> Launch()
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        var path = Programs
            .SelectMany(name => folders.Select(place => Path.Combine(place, name)))
            .FirstOrDefault(File.Exists);
        if (path is null)
        {
            Assert.Null(Environment.GetEnvironmentVariable("PERFOPS_REQUIRE_SERVERS"));
            Assert.Skip("Chromium is not installed.");
        }

        string[] quiet = ["--disable-gpu", "--disable-quic", "--disable-component-update"];
        return Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = path,
                Timeout = 120_000,
                Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
            }
        );
    }
}
