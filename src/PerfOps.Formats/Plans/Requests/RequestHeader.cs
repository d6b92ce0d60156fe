namespace PerfOps.Formats.Plans.Requests;

/// <summary>A header of a request that is being imported.</summary>
internal sealed record RequestHeader(string Name, string Value)
{
    public bool Is(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
}
