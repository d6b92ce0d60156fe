using PerfOps.Text;

namespace PerfOps.Storage;

/// <summary>
/// How much of a file may be held in memory. A packed or repetitive file takes many times its size once it is read, so
/// each limit shrinks with the memory that the process may use, as under a container's limit.
/// </summary>
internal static class ReadLimits
{
    public const int MaxMegabytes = 256;

    private const long Megabyte = 1 << 20;

    // A text is held as bytes and as UTF-16, and once more in each form while it is tidied and parsed.
    private const int MemoryPerByte = 16;

    // A parsed value takes about 100 bytes, and as much again in each reader that it passes.
    private const int MemoryPerValue = 1000;

    private static readonly long Memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>For a text that is parsed whole, after unpacking.</summary>
    public static long MaxTextBytes { get; } = Math.Min(MaxMegabytes * Megabyte, Memory / MemoryPerByte);

    /// <summary>For a file that is held once, as it is, such as a request's body.</summary>
    public static long MaxFileBytes { get; } = Math.Min(MaxMegabytes * Megabyte, Memory / 3);

    /// <summary>For all that one archive unpacks to.</summary>
    public static long MaxArchiveBytes { get; } = Memory / 4;

    /// <summary>For the values of one document, or the cells of a table that is held whole.</summary>
    public static long MaxValues { get; } = Math.Min(20_000_000, Memory / MemoryPerValue);

    public static string TooManyValues =>
        $"there are over {NumberFormat.Count(MaxValues)} values, which is more than this process has the memory for.";

    public static PerfOpsException TooLarge(string name, long limit) =>
        new(
            $"{name} is larger than the limit of {NumberFormat.Count(limit / Megabyte)} MB"
                + (limit == MaxMegabytes * Megabyte ? "." : ", which the memory of this process sets.")
        );

    /// <summary>
    /// A result holds each series once for each run, and sums up each name by a pass over all of those.
    /// </summary>
    public static void CheckSeries(string source, long seriesInRuns, int names)
    {
        const long MaxSummingSteps = 1_000_000_000;
        if (seriesInRuns > MaxValues / 10 || seriesInRuns * names > MaxSummingSteps)
        {
            throw new PerfOpsException(
                $"{source} has too many series and runs: at least {NumberFormat.Count(seriesInRuns)}, under "
                    + $"{NumberFormat.Plural(names, "name")}. Split the file, or keep ids out of its names."
            );
        }
    }
}
