using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PerfOps.Outputs.Ci;
using PerfOps.Outputs.Webhooks;
using PerfOps.Reports.Formats.Markdown;
using PerfOps.Reports.Model;
using PerfOps.Text;

namespace PerfOps.Outputs;

/// <summary>
/// Tells the CI host and the webhooks. What fails only warns, so that an outage of theirs changes no verdict.
/// </summary>
internal sealed record Publisher(CiContext Context, IReadOnlyList<Webhook> Webhooks)
{
    // The hosts show no more of one kind in a step.
    private const int MaxAnnotations = 10;

    public ICiHost? Host { get; } = Context.DetectHost();

    public bool Comments { get; init; } = true;

    /// <summary>
    /// Tells this report's comment from others. By default the job, the results' names and their profiles do.
    /// </summary>
    public string? CommentKey { get; init; }

    public bool NotifiesOnlyOnFailure { get; init; }

    /// <summary>Where the report would go, with no secret in it.</summary>
    public string Description =>
        string.Join(", ", Webhooks.Select(hook => hook.Kind.ToString()).Prepend(Host?.Name).OfType<string>());

    /// <summary>Does all that writes to the log before it returns, on the caller's thread.</summary>
    /// <returns>Warnings.</returns>
    public async Task<List<string>> PublishAsync(Report report)
    {
        var warnings = new List<string>();
        Task Attempt(string what, Func<Task> work) => AttemptAsync(what, work, warnings);

        static Task Now(Action work)
        {
            work();
            return Task.CompletedTask;
        }

        if (Host is { } host)
        {
            Annotate(host, report);
            await Attempt(
                "The step summary was not written",
                () =>
                    Now(() => host.WriteSummary(bytes => new MarkdownReport().Render(report with { MaxBytes = bytes })))
            );
            await Attempt("The outputs were not set", () => Now(() => SetOutputs(host, report)));
            if (Comments && host.IsPullRequest)
            {
                var marker = Marker(host, report);
                await Attempt(
                    "The pull request got no comment",
                    () =>
                        host.CommentAsync(
                            marker,
                            $"{marker}\n\n{new MarkdownReport().Render(report with { MaxBytes = null })}",
                            report.HasFailed
                        )
                );
            }
        }

        return [.. warnings, .. await NotifyAsync(report)];
    }

    /// <summary>Tells the webhooks alone. Those that want only failures hear of the first pass after one too.</summary>
    /// <returns>Warnings.</returns>
    public async Task<List<string>> NotifyAsync(Report report)
    {
        var warnings = new List<string>();
        var alert = report with { IsOfHistory = false, Link = Context.RunUrl(Host) ?? report.Link };
        foreach (
            var hook in Webhooks.Where(_ =>
                !NotifiesOnlyOnFailure || alert.HasFailed || new AlertStory(alert).HasRecovered
            )
        )
        {
            await AttemptAsync(
                $"The {hook.Kind} message was not sent",
                async () => (await Context.Web.SendAsync(HttpMethod.Post, hook.Uri, hook.Body(alert))).OrThrow(),
                warnings
            );
        }

        return warnings;
    }

    private static async Task AttemptAsync(string what, Func<Task> work, List<string> warnings)
    {
        try
        {
            await work();
        }
        catch (Exception error)
            when (error is PerfOpsException or IOException or UnauthorizedAccessException or UriFormatException)
        {
            warnings.Add($"{what}: {error.Message}");
        }
        catch (InvalidOperationException)
        {
            warnings.Add($"{what}: its answer has another shape than its API promises.");
        }
    }

    private static void Annotate(ICiHost host, Report report)
    {
        var findings =
            from result in report.WorstFirst
            from line in result.Headlines.Lines.Index()
            let text = line.Index == 0 ? result.Headlines.Lead : line.Item.Text
            group $"{result.Name}: {text}" by ResultSummaryText.Severity(result, line.Item.Severity);
        foreach (var alike in findings)
        {
            var texts = alike.ToList();
            if (texts.Count > MaxAnnotations)
            {
                var shown = MaxAnnotations - 1;
                texts = [.. texts.Take(shown), $"And {texts.Count - shown} more, in the summary."];
            }

            foreach (var text in texts)
            {
                host.Annotate(alike.Key, LogText.Line(SizeBudget.Cut(text, 1000)));
            }
        }
    }

    private static void SetOutputs(ICiHost host, Report report)
    {
        var worst = report.Worst;
        var total = report.Worst.Total;
        (string Name, object? Value)[] outputs =
        [
            ("verdict", ResultSummaryText.Severity(worst)),
            ("status", worst.Status),
            ("summary", SizeBudget.Cut(worst.Summary, 1000)),
            ("count", total.Count),
            ("error_percent", total.ErrorPercent),
            ("rps", total.Rps),
            ("p50_ms", total.P50Ms),
            ("p95_ms", total.P95Ms),
            ("p99_ms", total.P99Ms),
        ];
        foreach (var (name, value) in outputs)
        {
            host.SetOutput(name, LogText.Line(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""));
        }
    }

    private string Marker(ICiHost host, Report report)
    {
        var key =
            CommentKey
            ?? string.Join(
                '\n',
                report
                    .Results.Select(result => $"{result.Name} {result.Profile}")
                    .Distinct()
                    .Order(StringComparer.Ordinal)
                    .Prepend(host.JobName)
            );
        return $"<!-- perfops:{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, 6)} -->";
    }
}
