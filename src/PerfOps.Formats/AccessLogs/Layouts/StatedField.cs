namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>One field of a stated log format.</summary>
/// <param name="Spaces">How many spaces its value has, as a time or a request line does.</param>
internal sealed record StatedField(LogField Holds, int Spaces = 0)
{
    /// <summary>The constant text after it.</summary>
    public string Following { get; init; } = "";

    /// <summary>Whether a host stands right before the path that it holds.</summary>
    public bool StartsWithHost { get; init; }
}
