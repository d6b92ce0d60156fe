namespace PerfOps.Engine.Users;

/// <summary>One user of one scenario. Only one iteration uses it at a time.</summary>
/// <param name="number">From 1; 0 for the run's own set-up and tear-down.</param>
internal sealed class VirtualUser(int number)
{
    public int Number => number;

    public Dictionary<string, object?> Data { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>What a protocol keeps for the user, such as its cookies.</summary>
    public object? Session { get; set; }

    /// <summary>Whether its set-up has succeeded, so that it is owed a tear-down.</summary>
    public bool IsSetUp { get; set; }
}
