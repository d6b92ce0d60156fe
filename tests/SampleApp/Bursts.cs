using System.Diagnostics;

namespace SampleApp;

/// <summary>A noisy neighbour: it keeps every core busy for a while, rests for a while, and ends by itself.</summary>
internal static class Bursts
{
    public static void Run(TimeSpan length)
    {
        var (clock, random) = (Stopwatch.StartNew(), new Random(1));
        while (clock.Elapsed < length)
        {
            var end = clock.ElapsedMilliseconds + random.Next(200, 3000);
            var threads = Enumerable
                .Range(0, 2 * Environment.ProcessorCount)
                .Select(_ => new Thread(() => SpinUntil(clock, end)))
                .ToList();
            threads.ForEach(thread => thread.Start());
            threads.ForEach(thread => thread.Join());
            Thread.Sleep(random.Next(200, 3000));
        }
    }

    private static void SpinUntil(Stopwatch clock, long milliseconds)
    {
        while (clock.ElapsedMilliseconds < milliseconds)
        {
            Thread.SpinWait(10);
        }
    }
}
