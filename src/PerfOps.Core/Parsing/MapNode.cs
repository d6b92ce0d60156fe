namespace PerfOps.Parsing;

/// <summary>A table of keys and values, in the order in which they were written.</summary>
internal sealed record MapNode(Location At, IReadOnlyList<MapEntry> Entries) : DataNode(At)
{
    public DataNode? this[string key] =>
        Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase))?.Value;
}
