using PerfOps.Results;

namespace PerfOps.Engine.Steps;

/// <summary>A part of a step's time, under one of <see cref="DistributionNames.Phases"/>.</summary>
internal readonly record struct TimingPhase(string Name, TimeSpan Duration);
