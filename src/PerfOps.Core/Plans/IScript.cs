namespace PerfOps.Plans;

/// <summary>A script, which only the host that made it can run.</summary>
internal interface IScript
{
    string Text { get; }
}
