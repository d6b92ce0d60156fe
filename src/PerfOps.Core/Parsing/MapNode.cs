namespace PerfOps.Parsing;

internal sealed record MapNode(Location At, IReadOnlyList<MapEntry> Entries) : DataNode(At)
{
    public DataNode? this[string key] =>
        Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase))?.Value;
}
