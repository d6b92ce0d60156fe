namespace PerfOps.Results;

/// <summary>The points of a metric that have the very same tags.</summary>
internal sealed record TagGroup(IReadOnlyDictionary<string, string> Tags, Distribution Values)
{
    /// <summary>
    /// Stands for a value that was not kept. A metric keeps a value in all its points or in none, so this is never one
    /// that another of its groups names.
    /// </summary>
    public const string NotKept = "";
}
