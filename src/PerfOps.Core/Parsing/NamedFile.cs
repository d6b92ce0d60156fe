namespace PerfOps.Parsing;

/// <summary>A file that a parameter names, by its full path on the machine where it was given.</summary>
internal sealed record NamedFile(string Path);
