using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Makes the requests of one step. Whatever is the same in all of them is worked out once. Thread-safe.
/// </summary>
internal sealed class RequestBuilder
{
    private const string UserAgent = "User-Agent";

    private readonly RequestTemplate template;
    private readonly bool isConstant;
    private readonly HttpOrigin? origin;
    private readonly Template? pathAndQuery;
    private readonly Template? host;
    private readonly Template? cookies;
    private readonly KeyValuePair<string, Template>[] headers;
    private readonly KeyValuePair<string, string>[]? constantHeaders;
    private PreparedRequest? constantRequest;

    public RequestBuilder(RequestTemplate template)
    {
        this.template = template;
        isConstant = template.IsConstant;
        pathAndQuery = template.Address.CompilePathAndQuery();
        origin = pathAndQuery is null ? null : HttpOrigin.Of(template.Address.Example!);

        var stated = new Dictionary<string, Template>(template.Headers, StringComparer.OrdinalIgnoreCase);
        stated.TryAdd(UserAgent, "PerfOps");
        stated.Remove("Host", out host);
        stated.Remove("Cookie", out cookies);
        headers = [.. stated];
        if (stated.Values.All(value => value.Constant is not null))
        {
            constantHeaders = RenderHeaders(new StandInContext(""));
        }
    }

    /// <exception cref="TemplateRenderException">A placeholder cannot be filled in.</exception>
    public PreparedRequest Build(Iteration iteration)
    {
        if (!isConstant)
        {
            return Render(iteration);
        }

        constantRequest ??= Render(iteration);
        return constantRequest;
    }

    private PreparedRequest Render(Iteration iteration)
    {
        // The order is fixed, since random placeholders draw from the iteration's seed in turn.
        var renderedHeaders = constantHeaders ?? RenderHeaders(iteration);
        var statedHost = host?.Render(iteration);
        var statedCookies = cookies is null ? null : HeaderBytes.Of(cookies.Render(iteration));
        var address = template.Address;
        var uri = origin is null ? ExtractedLinks.Resolve(address, iteration) ?? address.Resolve(iteration) : null;
        var request = new PreparedRequest(
            template.Method,
            origin ?? HttpOrigin.Of(uri!),
            uri?.PathAndQuery ?? pathAndQuery!.Render(iteration)
        )
        {
            Headers = renderedHeaders,
            StatedHost = statedHost,
            Cookies = statedCookies,
            Body = template.Body?.Render(iteration),
            IsTrusted = true,
        };
        return uri is not null && address.IsForeign(uri) ? ForAnotherOrigin(request) : request;
    }

    private KeyValuePair<string, string>[] RenderHeaders(ITemplateContext scope)
    {
        var rendered = new KeyValuePair<string, string>[headers.Length];
        for (var index = 0; index < headers.Length; index++)
        {
            rendered[index] = new(headers[index].Key, headers[index].Value.Render(scope));
        }

        return rendered;
    }

    // The plan's headers are meant for its own origin. Those of the step are meant for wherever the step goes.
    private PreparedRequest ForAnotherOrigin(PreparedRequest request)
    {
        bool IsKept(string name) => template.OwnHeaders.Contains(name) || PreparedRequest.IsHarmless(name);

        return request with
        {
            Headers = Array.FindAll(request.Headers, header => IsKept(header.Key)),
            StatedHost = IsKept("Host") ? request.StatedHost : null,
            Cookies = IsKept("Cookie") ? request.Cookies : null,
            IsTrusted = false,
        };
    }
}
