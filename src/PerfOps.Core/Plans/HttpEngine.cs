namespace PerfOps.Plans;

internal enum HttpEngine
{
    /// <summary>The lean path where the plan needs nothing more.</summary>
    Auto,
    General,
}
