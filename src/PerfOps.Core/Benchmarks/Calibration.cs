using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace PerfOps.Benchmarks;

/// <summary>
/// Scores the speed of one core with a fixed mix of arithmetic, branches and memory reads. Stored results hold scores,
/// so the work must never change.
/// </summary>
internal static class Calibration
{
    private const int Steps = 300_000;
    private const int TableSize = 1 << 16;
    private const int Rounds = 30;
    private const double MillisecondsAtScoreOne = 4;

    private static readonly Lazy<double> Measured = new(Measure);

    /// <summary>Measured once in a process.</summary>
    public static double Score => Measured.Value;

    // The fastest of many short rounds, since other work on the machine can only add time.
    private static double Measure()
    {
        var table = new uint[TableSize];
        var fastest = TimeSpan.MaxValue;
        for (var round = 0; round < Rounds; round++)
        {
            var start = Stopwatch.GetTimestamp();
            table[0] = Work(table);
            fastest = TimeSpan.FromTicks(Math.Min(fastest.Ticks, Stopwatch.GetElapsedTime(start).Ticks));
        }

        return Math.Max(0.001, Math.Round(MillisecondsAtScoreOne / fastest.TotalMilliseconds, 3));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static uint Work(uint[] table)
    {
        var state = 2463534242u;
        var sum = 0.0;
        for (var step = 0u; step < Steps; step++)
        {
            ref var cell = ref table[state % TableSize];
            state = (((state ^ cell) + step) * 2654435761u) ^ (state >> 15);
            cell = state;
            if ((state & 0x3000) == 0)
            {
                sum += Math.Sqrt(state);
            }
        }

        return state ^ (uint)(sum % 1024);
    }
}
