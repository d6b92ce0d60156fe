using System.Text.RegularExpressions;
using Json.Path;
using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>A place in an answer.</summary>
internal abstract record Probe;

internal sealed record HeaderProbe(string Name) : Probe;

internal sealed record JsonProbe(JsonPath Path) : Probe;

/// <summary>Finds its first group, or with none the whole match.</summary>
internal sealed record RegexProbe(Regex Pattern) : Probe;

internal sealed record BodyProbe : Probe;

/// <summary>A value that later steps use. A step that does not find it has failed.</summary>
internal sealed record Extraction(string Variable, Probe Probe);

/// <summary>Something that an answer must hold.</summary>
/// <param name="Value">What a JSON value must equal or the body must contain; null when a match is enough.</param>
/// <param name="Label">Names the check in errors.</param>
internal sealed record Expectation(Probe Probe, Template? Value, string Label);
