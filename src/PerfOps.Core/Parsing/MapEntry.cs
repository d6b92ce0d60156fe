namespace PerfOps.Parsing;

internal sealed record MapEntry(string Key, Location At, DataNode Value)
{
    /// <summary>For a plan that is being written.</summary>
    public string? Comment { get; init; }
}
