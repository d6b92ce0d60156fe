using System.Text.RegularExpressions;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Finds its first group, or with none the whole match.</summary>
internal sealed record RegexSelector(Regex Pattern) : ResponseSelector;
