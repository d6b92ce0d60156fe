using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>One variable of a Set step.</summary>
/// <param name="List">Where an extraction may have left matches that the value replaces too; null if none can.</param>
internal sealed record Assignment(string Variable, Func<ITemplateContext, object> Compute, string? List);
