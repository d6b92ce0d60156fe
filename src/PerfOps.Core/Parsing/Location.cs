namespace PerfOps.Parsing;

/// <summary>Where a value came from: a line of a file, or a parameter.</summary>
internal readonly record struct Location(string Source, int? Line = null)
{
    public PerfOpsException Error(string problem, Exception? cause = null) => new($"{this}: {problem}", cause);

    public override string ToString() => Line is null ? Source : $"{Source} line {Line}";
}
