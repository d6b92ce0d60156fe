namespace PerfOps.Thresholds;

/// <summary>Translates the prefixes that k6 and NBomber put before a threshold into our metric names.</summary>
internal static class RuleDialects
{
    /// <summary>The unit of a share from 0 to 1, which is how k6 states an error rate.</summary>
    public const string Fraction = "fraction";

    public static RuleTerms Translate(RuleTerms terms)
    {
        if (terms.Selector is null)
        {
            return terms;
        }

        // A series may stand before the prefix: "shop/login: OkLatency: p75 < 80".
        var colon = terms.Selector.LastIndexOf(':');
        var series = colon < 0 ? null : terms.Selector[..colon].Trim();
        var prefix = terms.Selector[(colon + 1)..].Trim().ToLowerInvariant();
        var name = terms.Metric.ToLowerInvariant();
        if ((prefix, name) is ("http_req_failed", "rate"))
        {
            return new RuleTerms(series, "errors", terms.Unit.Length == 0 ? Fraction : terms.Unit);
        }

        var metric = (prefix, name) switch
        {
            ("oklatency" or "http_req_duration", _) => name,
            ("faillatency", _) => "failed_" + name,
            ("okdatatransfer", "allbytes") => "bytes_received",
            ("okdatatransfer", _) => "size_" + name,
            ("okrequest", "rps") or ("http_reqs", "rate") => "rps",
            ("okrequest", "percent") => "ok_percent",
            ("okrequest", "count") => "ok",
            ("failrequest", "rps") => "failed_rps",
            ("failrequest", "percent") => "errors",
            ("failrequest", "count") => "failed",
            ("http_reqs", "count") => "count",
            _ => null,
        };
        return metric is null ? terms : new RuleTerms(series, metric, terms.Unit);
    }
}
