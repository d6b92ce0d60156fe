namespace PerfOps.Results;

/// <summary>How the machine that made the load fared during a run.</summary>
/// <param name="DisturbedPercent">The share of the time for which other work disturbed it.</param>
/// <param name="ProbeMicroseconds">The usual time that a fixed piece of work took on it.</param>
/// <param name="ComputingShare">
/// The share of the requests' time that a target on the same machine may have spent computing; null for any other.
/// </param>
/// <param name="GeneratorPercent">The share of its processor time that the generator used.</param>
/// <param name="BusyPercent">The share that all processes used together.</param>
internal sealed record RunnerConditions(
    double DisturbedPercent,
    double? ProbeMicroseconds = null,
    double? ComputingShare = null,
    double? GeneratorPercent = null,
    double? BusyPercent = null
);
