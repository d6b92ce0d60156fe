namespace PerfOps.Monitoring.Generator;

/// <summary>What a <see cref="RunnerMonitor"/> reads at one moment.</summary>
/// <param name="Machine">Null where the system does not tell.</param>
/// <param name="Own">The processor time that this process has used.</param>
/// <param name="Probe">How long the <see cref="SpeedProbe"/> took just now.</param>
internal readonly record struct RunnerReading(ProcessorTimes? Machine, TimeSpan Own, TimeSpan Probe);
