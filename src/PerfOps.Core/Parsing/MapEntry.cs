namespace PerfOps.Parsing;

/// <summary>One key of a table, with its value.</summary>
internal sealed record MapEntry(string Key, Location At, DataNode Value)
{
    /// <summary>For a plan that is being written.</summary>
    public string? Comment { get; init; }
}
