using PerfOps.Results;

namespace PerfOps.Thresholds;

/// <summary>
/// Holds a result against its profile's limits. A stated rule replaces only the limit on its own metric.
/// </summary>
internal static class ProfileLimitEvaluator
{
    /// <summary>
    /// For after the stated rules, and again whenever more have been stated. With no profile it does nothing.
    /// </summary>
    public static PerfResult Apply(PerfResult result)
    {
        if (result.Data.Profile is not { } profile)
        {
            return result;
        }

        var stated = result.Checks.Where(check => check.Metric is not null && check.IsProfileLimit != true).ToList();
        var limits = profile
            .Rules.SelectMany(rule => RuleEvaluator.CheckLeniently(result, rule, profile.Advisory))
            .Select(check => check.Copy(isProfileLimit: true))
            .ToList();
        bool IsReplaced(CheckRow limit) => limit.IsProfileLimit == true && stated.Exists(rule => Replaces(rule, limit));

        CheckRow WithNote(CheckRow check)
        {
            var limit = limits.Find(limit => Replaces(check, limit) && limit.Rule != check.Rule);
            if (limit is null || check.IsProfileLimit == true || check.Replaces is not null)
            {
                return check;
            }

            var replaces = $"the {profile.Name} profile's '{limit.Rule}'";
            return check.Copy(reason: $"{check.Reason} This rule replaces {replaces}.", replaces: replaces);
        }

        var kept = result.Checks.Where(check => !IsReplaced(check)).Select(WithNote);
        return new PerfResult(result.Data with { Checks = [.. kept] }).With(limits.Where(limit => !IsReplaced(limit)));
    }

    // Errors can be limited as a share, a count or a rate, and each of these is a word on the same thing.
    private static bool Replaces(CheckRow rule, CheckRow limit) =>
        (rule.Series == limit.Series || rule.Series == SeriesSummary.TotalName)
        && (rule.Metric == limit.Metric || (rule.LimitsErrors && limit.LimitsErrors));
}
