namespace PerfOps.Plans;

/// <summary>A script, which only the host that made it can run.</summary>
internal interface IScript
{
    string Text { get; }

    /// <summary>The credentials among the values that it takes from its caller.</summary>
    IEnumerable<string> Credentials => [];
}
