namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Is shown each request of a log.</summary>
/// <returns>False to stop reading.</returns>
internal delegate bool RequestVisitor(scoped in LoggedRequest request);
