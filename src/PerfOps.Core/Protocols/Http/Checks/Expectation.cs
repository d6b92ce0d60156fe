using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Checks;

/// <summary>Something that an answer must hold.</summary>
/// <param name="Value">What a JSON value must equal or the body must contain; null when a match is enough.</param>
/// <param name="Label">Names the check in errors.</param>
internal sealed record Expectation(ResponseSelector Selector, Template? Value, string Label);
