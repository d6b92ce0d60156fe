using System.Diagnostics;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Generator;

/// <summary>Notices a generator that had no processor time to spare, from when it is made.</summary>
internal sealed class GeneratorCpuMonitor
{
    private const double BusyPercent = 85;

    // In a shorter run, compiling the generator takes most of the time.
    private static readonly TimeSpan MinRunDuration = TimeSpan.FromSeconds(1.5);

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly TimeSpan before = Environment.CpuUsage.TotalTime;

    public Run AddTo(Run run) =>
        AddTo(
            run,
            Environment.CpuUsage.TotalTime - before,
            Stopwatch.GetElapsedTime(start),
            MachineLimits.Here.Processors
        );

    public static Run AddTo(Run run, TimeSpan used, TimeSpan elapsed, double cores)
    {
        if (elapsed >= MinRunDuration && 100 * used / elapsed / cores is > BusyPercent and var percent)
        {
            return run with
            {
                GeneratorWasLimit = true,
                GeneratorRanOut = true,
                Warnings =
                [
                    .. run.Warnings,
                    $"The generator used {NumberFormat.Percent(Math.Min(Math.Round(percent), 100))} of this machine's "
                        + "processor time, so it may be the limit, and not the target.",
                ],
            };
        }

        return run;
    }
}
