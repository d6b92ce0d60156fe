namespace PerfOps.Templates;

/// <summary>Finds the value of one placeholder, with its type.</summary>
/// <param name="Name">What stands between the braces.</param>
/// <param name="Find">Gives null when there is no value.</param>
/// <param name="Variables">The names that it needs from a feed, an extraction or a script.</param>
internal sealed record ValueLookup(string Name, Func<ITemplateContext, object?> Find, IReadOnlyList<string> Variables);
