namespace PerfOps.Engine.Executors;

/// <summary>A time during which one user may start iterations.</summary>
internal readonly record struct ActiveInterval(TimeSpan First, TimeSpan End);
