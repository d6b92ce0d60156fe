using PerfOps.Formats.Importing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Formats.Results.K6;

/// <summary>What k6's summaries and its log have in common.</summary>
internal static class K6Metrics
{
    public const string Dropped = "dropped_iterations";

    /// <summary>
    /// A rate is a share, which becomes a percentage. The export does not say what a metric contains.
    /// </summary>
    public static SampleUnit UnitOf(string name, string? type, string? contains) =>
        (type, contains) switch
        {
            ("rate", _) => new(
                Units.Percent,
                100,
                name.StartsWith("checks", StringComparison.Ordinal)
                    ? MetricDirection.HigherIsBetter
                    : MetricDirection.LowerIsBetter
            ),
            (_, "time") => SampleUnit.Milliseconds,
            (_, "data") => SampleUnit.Bytes,
            (_, null)
                when name.StartsWith("http_req_", StringComparison.Ordinal)
                    || name.Contains("_duration", StringComparison.Ordinal) => SampleUnit.Milliseconds,
            _ => SampleUnit.Plain,
        };

    public static void WarnOfDropped(ResultDraft result, double? count)
    {
        if (count > 0)
        {
            result.Warn(
                $"k6 dropped {NumberFormat.Plural((long)count, "iteration")} that it could not start, "
                    + "and no figure includes them."
            );
        }
    }
}
