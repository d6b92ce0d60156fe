using PerfOps.Plans;
using PerfOps.Protocols.Checks;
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

    public ReplyChecks Checks { get; set; } = ReplyChecks.None;

    /// <summary>Whether it is a GraphQL request whose reply fails if it reports errors.</summary>
    public bool FailsOnGraphQlErrors { get; set; }

    /// <summary>Whether every request is the same.</summary>
    public bool IsConstant =>
        Address.Url.Constant is not null
        && Body?.IsConstant != false
        && Headers.Values.All(value => value.Constant is not null);

    /// <summary>The variables that it needs to be sent.</summary>
    public IEnumerable<string> Variables =>
        Headers.Values.Append(Address.Url).SelectMany(part => part.Variables).Concat(Body?.Variables ?? []);
}
