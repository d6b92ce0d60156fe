using System.Net;
using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>What a reader sees of an HTML page. An error page says what went wrong only after a long head.</summary>
internal static partial class PageText
{
    /// <summary>The visible text of a page that is longer than this. Any other body is returned as it is.</summary>
    public static string IfLongerThan(int length, string body)
    {
        if (body.Length <= length || !PageStart().IsMatch(body))
        {
            return body;
        }

        var words = WebUtility
            .HtmlDecode(Markup().Replace(body, " "))
            .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        return words.Length == 0 ? body : $"(the page's text) {string.Join(' ', words)}";
    }

    [GeneratedRegex(@"\A\s*<(!doctype html|html\b)", RegexOptions.IgnoreCase)]
    private static partial Regex PageStart();

    // An end may be missing, since only the start of a body is kept.
    [GeneratedRegex(
        @"<script\b.*?(</script>|\z)|<style\b.*?(</style>|\z)|<!--.*?(-->|\z)|<[^<>]*(>|\z)",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex Markup();
}
