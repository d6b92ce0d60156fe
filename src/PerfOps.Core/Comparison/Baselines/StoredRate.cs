using PerfOps.Results;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Keeps the throughput of stored runs comparable. Where a count of iterations ended a run on the native path, some
/// stored files end it when its last iteration started, and so state a rate that its users could not have made.
/// </summary>
internal static class StoredRate
{
    /// <summary>What to multiply the run's rates by; 1 for a run whose duration is right.</summary>
    public static double Correction(Run run)
    {
        // Every native run that counts its redirects also ends at its last reply.
        if (
            run
                is not
                {
                    Engine: "Lean",
                    Seconds: { } seconds,
                    Iterations: { Wanted: null, MeanUsers: > 0 and var users }
                }
            || run.Series[0].Counts?.Redirected is not null
        )
        {
            return 1;
        }

        var leastSeconds = SeriesSummary.Total([run]).Distribution(DistributionNames.Latency)?.Sum / 1e9 / users;
        return leastSeconds > seconds ? seconds / leastSeconds.Value : 1;
    }
}
