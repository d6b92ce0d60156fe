using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Remembers which reply a user's links came from, since a browser resolves a link against the page that holds it.
/// </summary>
internal sealed class ExtractedLinks
{
    private readonly Dictionary<string, Source> sources = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Notes that a variable has just been extracted from the reply to a request.</summary>
    /// <param name="link">The variable that later steps use as their address: this one, or a ForEach's item.</param>
    public static void Remember(
        string variable,
        string link,
        PreparedRequest request,
        HttpReply reply,
        Iteration iteration
    )
    {
        var links = iteration.VirtualUser.Session<ExtractedLinks>();
        var isHtml = reply.Header(ReplyParts.ContentType)?.Contains("html", StringComparison.OrdinalIgnoreCase) == true;
        links.sources[link] = new Source(link == variable ? iteration.Variable(variable) : null, request, isHtml);
    }

    /// <summary>Resolves an address that starts with a link from a reply.</summary>
    /// <returns>Null for any other, such as one from a feed, which belongs under the base URL.</returns>
    public static Uri? Resolve(UrlTemplate address, Iteration iteration)
    {
        if (address.LeadingVariable is not { } variable || SourceOf(variable, iteration) is not { } source)
        {
            return null;
        }

        // In '{{id}}/lines', a plain value is the first segment of a path.
        var text = address.Url.Render(iteration).Trim();
        var isSegment = address.Url.Parts is [_, { Constant: ['/', ..] }, ..] && text is not ['/' or '.', ..];
        if (isSegment || !Uri.TryCreate(source.Request.Uri, source.IsHtml ? Unescape(text) : text, out var link))
        {
            return null;
        }

        if (link.Scheme is not ("http" or "https"))
        {
            throw new TemplateRenderException("The link is not an http or https one");
        }

        return UrlTemplate.IsAbsolute(text) ? link : WithBaseQuery(link, address);
    }

    private static string Unescape(string html) => html.Replace("&amp;", "&", StringComparison.Ordinal);

    // A later iteration may have the same variable from its feed, so the value must still be the extracted one.
    private static Source? SourceOf(string variable, Iteration iteration)
    {
        var holder = ListVariables.HolderOf(variable);
        var name = iteration.Variable(variable) is null ? holder : variable;
        var value = iteration.Variable(name);
        VirtualUser?[] users = [iteration.VirtualUser, iteration.ScenarioSetupUser, iteration.UserPool.SetupUser];
        return users
            .Select(user => user?.FindSession<ExtractedLinks>()?.sources.GetValueOrDefault(name))
            .FirstOrDefault(source =>
                source is not null && value is string or JsonText && value.Equals(source.Value ?? value)
            );
    }

    // The query of a base URL is a key that every request under it needs.
    private static Uri WithBaseQuery(Uri link, UrlTemplate address)
    {
        var key = address.Base?.Query.TrimStart('?') ?? "";
        if (address.IsForeign(link) || link.Query.Contains(key, StringComparison.Ordinal))
        {
            return link;
        }

        return new Uri(link.GetLeftPart(UriPartial.Query) + (link.Query.Length == 0 ? "?" : "&") + key);
    }

    /// <param name="Value">Null for the item of a ForEach, which has another value in each pass.</param>
    private sealed record Source(object? Value, PreparedRequest Request, bool IsHtml);
}
