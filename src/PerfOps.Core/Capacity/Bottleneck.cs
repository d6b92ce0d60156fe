using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Capacity;

/// <summary>Tells what gave out between the highest level that held and the lowest that did not.</summary>
internal sealed class Bottleneck(Plan plan, CapacityTrial held, CapacityTrial failed)
{
    private const double ExhaustedPercent = 80;

    // A process that uses about one core may be held up by a single thread, however idle the machine is.
    private const double MinOneCore = 0.85;
    private const double MaxOneCore = 1.1;

    private readonly RunnerConditions? runner = failed.Run.Runner;
    private readonly int? cores = failed.Run.Environment.Cores;

    /// <summary>Whether the level failed on the generator's side, and so says nothing of the target's limit.</summary>
    public bool IsOnGeneratorSide => failed.Run.GeneratorRanOut == true || FailedByLateness;

    /// <summary>Why it is on the generator's side, as a clause. Only a generator that ran out is blamed.</summary>
    public string GeneratorSide
    {
        get
        {
            var hadTimeToSpare = runner?.GeneratorPercent / 100 * cores < MinOneCore;
            if (failed.Run.GeneratorRanOut == true || !hadTimeToSpare)
            {
                return "the generator was the limit, not the target, which";
            }

            return SharesBusyMachine
                ? $"requests started late, since {SharedMachine}. The target"
                : $"requests started late, though the generator used only {Percent(runner!.GeneratorPercent)} of this "
                    + "machine, which other work may have held up. The target";
        }
    }

    /// <summary>Which of the target's resources ran out, in a sentence or two.</summary>
    public string Resource => SharesBusyMachine ? $"{WatchedResource()} Note that {SharedMachine}." : WatchedResource();

    private bool SharesBusyMachine => plan.IsTargetLocal && runner?.BusyPercent > ExhaustedPercent;

    private string SharedMachine =>
        $"the generator shares this machine with the target: all processes together used {Percent(runner!.BusyPercent)} "
        + $"of its processors, and the generator {Percent(runner.GeneratorPercent)}";

    // Late starts explain a level only if they outweigh both the target's failures and the time that it has added.
    private bool FailedByLateness
    {
        get
        {
            var (before, after) = (SeriesSummary.Total([held.Run]), SeriesSummary.Total([failed.Run]));
            var added = Mean(after, DistributionNames.Service) - Mean(before, DistributionNames.Service);
            var allowed = after.Counts!.Outcomes * VerdictCalculator.DefaultMaxErrorPercent / 100;
            return failed.Run.GeneratorWasLimit == true
                && after.Counts.Failed <= Math.Max(allowed, after.Counts.Dropped)
                && Mean(after, DistributionNames.Lag) > added;
        }
    }

    private static double Mean(SeriesSummary series, string histogram) => series.Distribution(histogram)?.Mean ?? 0;

    private string WatchedResource()
    {
        var shares = (failed.Row.Resources ?? []).Where(figure => figure.Unit == Units.Percent).ToList();
        if (shares.MaxBy(figure => figure.Value) is not { } busiest)
        {
            return failed.Row.Resources is null or []
                ? "To see what ran out, add -Watch."
                : "No watched resource is a share of a limit, so the report's charts must show what ran out.";
        }

        var reading = $"{busiest.Name}, at {Percent(Math.Round(busiest.Value))}";
        if (busiest.Value > ExhaustedPercent)
        {
            return $"What ran out was {reading}.";
        }

        var isOfProcess =
            busiest.Name.EndsWith("cpu", StringComparison.Ordinal) && plan.Watch.All(one => one.Process is not null);
        return isOfProcess && busiest.Value / 100 * cores is > MinOneCore and < MaxOneCore
            ? $"The busiest resource was {reading}: one whole core, which is all that a single thread can use."
            : $"No watched resource ran out. The busiest was {reading}.";
    }
}
