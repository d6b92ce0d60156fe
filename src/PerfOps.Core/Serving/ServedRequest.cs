namespace PerfOps.Serving;

/// <summary>A request to an <see cref="HttpServer"/>.</summary>
/// <param name="Path">Without its query.</param>
/// <param name="Headers">By name, in any letter case. The values of a repeated header are joined by commas.</param>
internal sealed record ServedRequest(string Method, string Path, IReadOnlyDictionary<string, string> Headers)
{
    /// <summary>Null unless the server takes bodies, and this one is whole and within its limit.</summary>
    public ReadOnlyMemory<byte>? Body { get; init; }
}
