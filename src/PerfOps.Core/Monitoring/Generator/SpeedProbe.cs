using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace PerfOps.Monitoring.Generator;

/// <summary>
/// Times about a tenth of a millisecond of fixed work. A virtual processor can run at half speed for minutes while a
/// neighbour uses the other thread of its core, and no counter shows that. The work keeps several of a core's units
/// busy at once, as a server's code does, since a chain of dependent steps would hardly feel the neighbour. Stored
/// results hold its time, so it must never change.
/// </summary>
internal sealed class SpeedProbe
{
    private const uint Steps = 40_000;
    private const uint Mask = (1 << 14) - 1;

    private readonly uint[] table = new uint[Mask + 1];

    // The first call compiles the work and touches its memory.
    public SpeedProbe() => Work(table);

    public TimeSpan Measure()
    {
        var start = Stopwatch.GetTimestamp();
        Work(table);
        return Stopwatch.GetElapsedTime(start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Work(uint[] table)
    {
        uint first = 1;
        uint second = 2;
        uint third = 3;
        uint fourth = 4;
        for (uint step = 0; step < Steps; step++)
        {
            first += table[(step * 17) & Mask] ^ step;
            second ^= (step << 3) + table[(step * 33) & Mask];
            third += (step >> 2) ^ first;
            fourth += second & third;
            table[(step * 5) & Mask] = fourth;
        }
    }
}
