using PerfOps.Plans;
using PerfOps.Protocols.Http.Checks;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// An HTTP request as a plan describes it, with what its response must hold. It is a class, since the text form of a
/// record would show its secrets.
/// </summary>
internal sealed class RequestTemplate(string method, UrlTemplate address)
{
    /// <summary>In upper case.</summary>
    public string Method => method;

    public UrlTemplate Address => address;

    public IReadOnlyDictionary<string, Template> Headers { get; init; } = new Dictionary<string, Template>();

    /// <summary>The names of those that the step itself states, as against the plan.</summary>
    public IReadOnlySet<string> OwnHeaders { get; init; } = new HashSet<string>();

    public BodyTemplate? Body { get; init; }

    /// <summary>The statuses that succeed. When empty, any below 400 does.</summary>
    public IReadOnlyList<int> ExpectStatus { get; init; } = [];

    public Expectation[] Expectations { get; init; } = [];

    public Extraction[] Extractions { get; init; } = [];

    /// <summary>Whether every request is the same.</summary>
    public bool IsConstant =>
        Address.Url.Constant is not null
        && Body?.IsConstant != false
        && Headers.Values.All(value => value.Constant is not null);

    /// <summary>Whether anything of the response matters, beyond its status and its size.</summary>
    public bool InspectsResponse => Expectations.Length + Extractions.Length > 0;

    public ReplyParts WantedParts()
    {
        var selectors = Extractions.Select(extraction => extraction.Selector).ToList();
        var keepsBody = Expectations.Length > 0 || selectors.Exists(selector => selector is not HeaderSelector);
        return new ReplyParts(keepsBody, selectors.OfType<HeaderSelector>().Select(header => header.Name));
    }
}
