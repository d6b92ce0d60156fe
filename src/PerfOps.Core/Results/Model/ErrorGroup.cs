namespace PerfOps.Results;

/// <summary>The failures of a series that share a cause.</summary>
/// <param name="FirstSeconds">When the first of them ended, on the clock of its run's timeline.</param>
internal sealed record ErrorGroup(string Cause, long Count, string? Example = null, double? FirstSeconds = null)
{
    /// <summary>A longer cause or example is cut.</summary>
    public const int MaxTextLength = 300;
}
