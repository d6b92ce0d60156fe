namespace PerfOps.Plans;

/// <summary>The question that a test is run to answer.</summary>
internal enum Goal
{
    Stress,
    Spike,
    Soak,
}
