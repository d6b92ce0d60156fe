using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Thresholds;

/// <summary>Translates the prefixes that k6 and NBomber put before a threshold into our metric names.</summary>
internal static class RuleDialects
{
    /// <summary>The unit of a share from 0 to 1, which is how k6 states an error rate.</summary>
    public const string Fraction = "fraction";

    /// <summary>k6's rate of <c>http_reqs</c>, which unlike <c>rps</c> counts the failed requests too.</summary>
    public static readonly Metric RequestRate = new(
        "the request rate",
        Units.PerSecond,
        series => series.Value(MetricCatalog.Rps) + (series.Value(MetricCatalog.Get("failed_rps")) ?? 0)
    )
    {
        Direction = MetricDirection.HigherIsBetter,
        IsAdditive = true,
    };

    public static bool IsSeries(string selector, PerfResult result) =>
        result.Summaries.Concat(result.JourneySummaries).Any(series => Rule.Matches(selector, series.Name));

    /// <summary>
    /// Reads <c>login_time: p(95)</c> as k6 does, when the result has a metric of that name and no such series.
    /// </summary>
    public static RuleTerms Translate(RuleTerms terms, PerfResult result)
    {
        if (terms.Selector is not { } selector || IsSeries(selector, result))
        {
            return terms;
        }

        // A summary's submetric http_req_duration{name:pay} is the series http{name:pay}.
        if (
            selector.Split('{', 2) is ["http_req_duration" or "http_req_failed" or "http_reqs", var tags] parts
            && IsSeries($"http{{{tags}", result)
        )
        {
            return Translate(terms with { Selector = $"http{{{tags}: {parts[0]}" });
        }

        var name = CustomMetrics.Normalise(selector).Trim('_');
        if (MetricCatalog.IsReserved(name) || CustomMetrics.Find(name, result.TotalSummary) is not { } own)
        {
            return terms;
        }

        // The bare name is a counter's count, a rate's share and the last value of a summary's gauge.
        var asked = terms.Metric.ToLowerInvariant();
        var isCounter = result.FindMetric($"{name}_rate") is not null;
        return asked switch
        {
            "rate" when own.Unit == Units.Percent => new(null, name, terms.Unit.Length == 0 ? Fraction : terms.Unit),
            "count" when isCounter => new(null, name, terms.Unit),
            "value" when !own.IsOfRun => new(null, name, terms.Unit),
            _ => new(null, $"{name}_{Statistic.Split(asked)?.Statistic.Name ?? asked}", terms.Unit),
        };
    }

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
            ("okrequest", "rps") => "rps",
            ("http_reqs", "rate") => RequestRate.Name,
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
