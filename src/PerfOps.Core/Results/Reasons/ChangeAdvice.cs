using static PerfOps.Text.NumberFormat;

namespace PerfOps.Results;

/// <summary>The sentences that say what would settle an open comparison, and what a pass could have seen.</summary>
internal static class ChangeAdvice
{
    public const string MoreSamples = "A longer run, or more runs, would settle it.";
    public const string SomeMoreRuns = "More runs would settle it; -Method Auto says how many.";
    public const string FourRunsASide = "This test shows nothing with fewer than four runs a side.";
    public const string EndedEarly = "The comparison ended early, on a regression elsewhere.";
    public const string OutOfTime = "The time ran out. A longer -MaxDuration, or a calmer machine, would settle it.";
    public const string OutOfPairs = "More pairs would settle it, but -MaxRepeat allows none.";
    public const string TooNearLimit = "It is too near the limit for more time to settle it.";
    public const string NoFloor = "-Floor 0 would settle it.";
    public const string RunsOrNoFloor = "Three runs a side, or -Floor 0, would settle it.";
    public const string MoreWork = "More work in each call would settle it.";
    public const string LessNoise =
        "No reasonable number of runs would settle it. Send more requests in each, raise the limit, or use -Against.";

    public static string UnderFloor(Floor floor) => $"such a change is under {floor.Description}.";

    /// <param name="percent">Null when nothing short of a gross change would show.</param>
    public static string Reach(double? percent) =>
        percent is null
            ? "only a gross change would show."
            : $"only a change of {Percent(percent)} or more would show.";

    public static string MoreRuns(int ofCurrent, int ofBaseline)
    {
        var where =
            ofCurrent == ofBaseline ? " a side"
            : ofCurrent <= 0 ? " of the baseline"
            : ofBaseline > 0 ? $", and {ofBaseline} more of the baseline,"
            : "";
        return $"About {Plural(ofCurrent > 0 ? ofCurrent : ofBaseline, "more run")}{where} would settle it.";
    }

    public static string NoNumberOfRuns(int tried) =>
        $"Even {tried} more runs may not settle it, so reduce the noise or use Invoke-PerfComparison.";

    public static string MorePairs(long pairs, double seconds) =>
        $"About {Plural(pairs, "more pair")} would settle it: give -MaxDuration {Math.Ceiling(seconds):0}s.";

    public static string MoreTime(double seconds) =>
        $"Give -MaxDuration {Math.Ceiling(seconds):0}s, or compare -Metric p50.";

    public static string Reach(long? count, string noun, double percent) =>
        $"{Subject(count, noun)} can show a change of {Percent(percent)} or more.";

    public static string OnlyGross(long? count, string noun, string metric) =>
        $"{Subject(count, noun)} can show only a gross change in {metric}.";

    private static string Subject(long? count, string noun) => count is { } known ? Plural(known, noun) : "These runs";
}
