using System.Text.Json.Nodes;
using PerfOps.Reports.Formats.Compact;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Outputs.Webhooks;

/// <summary>
/// A message for a chat or a program. Chats get it as plain text, so that no name can format or mention.
/// </summary>
internal sealed record Webhook(WebhookKind Kind, Uri Uri)
{
    // Slack takes 3,000 characters in a block.
    private const int ChatBytes = 2500;
    private const int ChatLines = 8;

    public string Body(Report report)
    {
        if (Kind == WebhookKind.Webhook)
        {
            return new CompactJsonReport().Render(report with { MaxBytes = 64_000 });
        }

        // A chat opens only web addresses, so the path of a report stays a line of text.
        var runUrl = report.Link?.StartsWith("http", StringComparison.Ordinal) == true ? report.Link : null;
        var text = CompactTextReport.Render(
            report with
            {
                MaxBytes = ChatBytes,
                Link = runUrl is null ? report.Link : null,
            },
            ChatLines
        );
        var lines = text.TrimEnd().Split('\n');
        return (
            Kind == WebhookKind.Slack
                ? ForSlack(lines, runUrl)
                : ForTeams(lines, ResultSummaryText.Severity(report.Worst), runUrl)
        ).ToJsonString();
    }

    private static JsonObject ForSlack(string[] lines, string? runUrl)
    {
        static string Escape(string text) =>
            text.Replace("&", "&amp;", StringComparison.Ordinal)
                .Replace("<", "&lt;", StringComparison.Ordinal)
                .Replace(">", "&gt;", StringComparison.Ordinal);

        static JsonObject Section(string type, string text) =>
            new()
            {
                ["type"] = "section",
                ["text"] = new JsonObject { ["type"] = type, ["text"] = text },
            };

        var blocks = new JsonArray(Section("plain_text", SizeBudget.Cut(Escape(string.Join('\n', lines)), 3000)));
        if (runUrl is not null)
        {
            blocks.Add(Section("mrkdwn", $"<{Escape(runUrl)}|Open the run>"));
        }

        return new JsonObject
        {
            ["text"] = Escape(lines[0]),
            ["mrkdwn"] = false,
            ["blocks"] = blocks,
        };
    }

    // A TextRun takes no Markdown, as a TextBlock would.
    private static JsonObject ForTeams(string[] lines, Verdict severity, string? runUrl)
    {
        var colour = severity switch
        {
            Verdict.Pass => "Good",
            Verdict.Fail => "Attention",
            _ => "Warning",
        };
        var body = lines.Select(
            (line, index) =>
                new JsonObject
                {
                    ["type"] = "RichTextBlock",
                    ["inlines"] = new JsonArray(
                        new JsonObject
                        {
                            ["type"] = "TextRun",
                            ["text"] = line,
                            ["weight"] = index == 0 ? "Bolder" : "Default",
                            ["color"] = index == 0 ? colour : "Default",
                        }
                    ),
                }
        );
        var card = new JsonObject
        {
            ["type"] = "AdaptiveCard",
            ["version"] = "1.2",
            ["body"] = new JsonArray([.. body]),
            ["actions"] = runUrl is null
                ? []
                : new JsonArray(
                    new JsonObject
                    {
                        ["type"] = "Action.OpenUrl",
                        ["title"] = "Open the run",
                        ["url"] = runUrl,
                    }
                ),
        };
        return new JsonObject
        {
            ["type"] = "message",
            ["attachments"] = new JsonArray(
                new JsonObject { ["contentType"] = "application/vnd.microsoft.card.adaptive", ["content"] = card }
            ),
        };
    }
}
