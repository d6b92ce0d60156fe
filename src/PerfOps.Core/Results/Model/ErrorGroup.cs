namespace PerfOps.Results;

/// <summary>The failures of a series that share a cause.</summary>
internal sealed record ErrorGroup(string Cause, long Count, string? Example = null)
{
    /// <summary>A longer cause or example is cut.</summary>
    public const int MaxTextLength = 300;
}
