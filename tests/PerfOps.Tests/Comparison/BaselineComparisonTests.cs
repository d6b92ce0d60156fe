using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using static PerfOps.Results.ComparisonVerdict;

namespace PerfOps.Tests.Comparison;

public class BaselineComparisonTests
{
    [Theory]
    [InlineData(100, 104.9, Unchanged)]
    [InlineData(100, 105, Watch)]
    [InlineData(100, 115, Watch)]
    [InlineData(100, 115.1, Regressed)]
    [InlineData(100, 90, Improved)]
    [InlineData(0.5, 0.7, Watch)]
    [InlineData(0.5, 1.4, Regressed)]
    [InlineData(0, 0, Unchanged)]
    [InlineData(0, 0.5, Watch)]
    [InlineData(0, 5, Regressed)]
    public void A_baseline_of_summary_figures_goes_by_the_percentage_and_says_so(
        double before,
        double after,
        ComparisonVerdict verdict
    )
    {
        var summary = new SeriesData
        {
            Name = "api",
            Stated = new Dictionary<string, double> { ["p95"] = before },
        };

        var result = Compare(Make.Repeats(after), Make.Result(summary));

        Assert.Equal(verdict, Row(result, "p95").Verdict);
        Assert.Contains("percentage limit alone", Row(result, "p95").Reason);
        Assert.DoesNotContain(result.Comparisons, row => row.Metric == "p50");
    }

    [Fact]
    public void A_change_is_relative_whatever_the_scale() =>
        Assert.Equal(11.1, Row(Compare(Make.Repeats(0.0011), Make.Repeats(0.00099)), "p95").ChangePercent.Value, 1);

    [Theory]
    [InlineData(new[] { 100.0, 101, 99 }, new[] { 120.0 }, Regressed)]
    [InlineData(new[] { 100.0, 101, 99 }, new[] { 101.0 }, Unchanged)]
    [InlineData(new[] { 100.0, 101, 99 }, new[] { 80.0, 81, 79 }, Improved)]
    [InlineData(new[] { 80.0, 100, 125 }, new[] { 120.0 }, Unchanged)]
    [InlineData(new[] { 80.0, 100, 125 }, new[] { 145.0 }, Inconclusive)]
    [InlineData(new[] { 80.0, 100, 125 }, new[] { 100.0, 90, 110 }, Unchanged)]
    [InlineData(new[] { 50.0, 100, 200 }, new[] { 400.0 }, Regressed)]
    [InlineData(new[] { 0.11, 0.12, 0.1 }, new[] { 0.15 }, Watch)]
    [InlineData(new[] { 0.11, 0.12, 0.1 }, new[] { 0.4 }, Regressed)]
    [InlineData(new[] { 0.11, 0.12, 0.1 }, new[] { 0.15, 0.16, 0.14 }, Regressed)]
    [InlineData(new[] { 100.0, 100, 100 }, new[] { 100.0, 100, 100 }, Unchanged)]
    public void With_three_baseline_runs_the_run_is_the_unit_of_evidence(
        double[] before,
        double[] after,
        ComparisonVerdict verdict
    )
    {
        var row = Row(Compare(Make.Repeats(after), Make.Repeats(before), "p50"), "p50");

        Assert.Equal(verdict, row.Verdict);
        Assert.InRange(row.ChangePercent.Value, row.LowPercent.Value - 1e-6, row.HighPercent.Value + 1e-6);
    }

    [Theory]
    [InlineData(1000, 800, 10, Regressed)]
    [InlineData(1000, 960, 10, Unchanged)]
    [InlineData(1000, 1250, 10, Improved)]
    [InlineData(50_000, 40_000, 1, Watch)]
    public void Unpaced_throughput_is_better_when_higher(int before, int after, int users, ComparisonVerdict verdict)
    {
        PerfResult Of(int count) =>
            Make.Result(
                Make.Run(Make.Steady("api", 5, count)) with
                {
                    Iterations = new(count, count, 10, 0, MeanUsers: users),
                }
            );

        Assert.Equal(verdict, Row(Compare(Of(after), Of(before)), "rps").Verdict);
    }

    [Fact]
    public void Paced_throughput_is_the_share_of_the_wanted_rate()
    {
        var load = SimulatedLoad.Users(10, 20) with { Pacing = TimeSpan.FromSeconds(1) };

        var row = Row(Compare(new SimulatedLoad().Run(load, _ => 2), new SimulatedLoad().Run(load, _ => 0.1)), "rps");

        Assert.Equal(("total", 100, 50, Regressed), (row.Series, row.Baseline, row.Current, row.Verdict));
    }

    [Theory]
    [InlineData(0, 2, Unchanged)]
    [InlineData(0, 50, Regressed)]
    [InlineData(50, 60, Unchanged)]
    [InlineData(200, 150, Regressed)]
    public void Errors_fail_over_one_percent_or_when_significantly_above_the_baseline(
        int before,
        int after,
        ComparisonVerdict verdict
    )
    {
        static PerfResult Of(int failed) => Make.Result(Make.Steady("api", 5, 10_000, failed));

        Assert.Equal(verdict, Row(Compare(Of(after), Of(before), "p50"), "errors").Verdict);
    }

    [Fact]
    public void A_stated_error_rule_replaces_the_default()
    {
        var current = Make.Result(Make.Steady("api", 5, failed: 15));

        Assert.Equal(Verdict.Pass, Compare(current.Judge("errors < 5%"), Make.Repeats(5)).Verdict);
        Assert.Equal(
            Verdict.Pass,
            BaselineComparison.Compare(current, Make.Repeats(5), new Tolerance { MaxErrorPercent = 5 }).Verdict
        );
    }

    [Fact]
    public void Named_metrics_are_the_only_ones_judged_beside_errors() =>
        Assert.Equal(
            ["p50", "errors"],
            Compare(Make.Repeats(5), Make.Repeats(5), "median").Comparisons.Select(row => row.Metric)
        );

    [Fact]
    public void New_and_missing_series_are_listed_and_stay_out_of_the_total()
    {
        var result = Compare(
            Make.Result(Make.Steady("kept", 5), Make.Steady("added", 5, 200)),
            Make.Result(Make.Steady("kept", 5), Make.Steady("gone", 5, 9000))
        );

        Assert.Equal(
            [("added", New), ("gone", Missing)],
            result.Comparisons.Where(row => row.Metric is null).Select(row => (row.Series, row.Verdict))
        );
        Assert.Equal((0, Verdict.Warn), (Row(result, "rps").ChangePercent, result.Verdict));
    }

    [Fact]
    public void A_changed_load_is_not_comparable_and_a_comparison_of_nothing_fails()
    {
        static PerfResult Of(string load) =>
            Make.Result(Make.Run(Make.Steady("api", 5)) with { Workload = new(load, load, load) });

        var result = Compare(Of("9/s"), Of("5/s"));

        Assert.Equal((NotComparable, Verdict.Fail), (Assert.Single(result.Comparisons).Verdict, result.Verdict));
        Assert.Contains("was '5/s' in the baseline and is '9/s' now", result.Summary);
    }

    [Fact]
    public void A_changed_request_is_not_comparable()
    {
        static PerfResult Of(string print) =>
            Make.Result(Make.Steady("api", 5) with { Fingerprint = print }, Make.Steady("other", 5));

        Assert.Equal(NotComparable, Compare(Of("a"), Of("b")).Comparisons.Single(row => row.Series == "api").Verdict);
    }

    [Fact]
    public void Advisory_mode_keeps_the_finding_and_only_warns()
    {
        var result = BaselineComparison.Compare(Make.Repeats(50), Make.Repeats(10), new Tolerance { Advisory = true });

        Assert.Equal((Regressed, Verdict.Warn), (Row(result, "p95").Verdict, result.Verdict));
    }

    [Theory]
    [InlineData(0, Verdict.Warn)]
    [InlineData(500, Verdict.Fail)]
    public void No_baseline_yet_warns_but_does_not_excuse_errors(int failed, Verdict verdict) =>
        Assert.Equal(
            verdict,
            BaselineComparison
                .WithoutBaseline(Make.Result(Make.Steady("api", 5, failed: failed)), "b.json", new Tolerance())
                .Verdict
        );

    [Fact]
    public void A_percentile_that_one_request_decides_is_flagged_only_when_it_was_asked_for()
    {
        var thin = Make.Result(Make.Steady("api", 5, 50));

        Assert.Contains("too few samples for p99 (it needs 500)", Assert.Single(Compare(thin, thin, "p99").Warnings));
        Assert.Empty(Compare(thin, thin).Warnings);
    }

    [Fact]
    public void An_error_rule_does_not_hide_a_large_rise_over_the_baseline()
    {
        var current = Make.Result(Make.Steady("api", 5, failed: 40)).Judge("errors < 5%");

        Assert.Equal(Regressed, Row(Compare(current, Make.Repeats(5)), "errors").Verdict);
        Assert.Equal(Verdict.Pass, Compare(current, Make.Result(Make.Steady("api", 5, failed: 30))).Verdict);
    }

    [Theory]
    [InlineData("payment", "a", 13, Verdict.Fail)]
    [InlineData("payment", "a", 10, Verdict.Pass)]
    [InlineData("pay", "b", 200, Verdict.Fail)]
    [InlineData("pay", "b", 13, Verdict.Warn)]
    [InlineData("payment", "b", 200, Verdict.Fail)]
    public void A_renamed_step_is_still_compared_and_an_edited_one_fails_when_grossly_slower(
        string name,
        string request,
        double milliseconds,
        Verdict verdict
    )
    {
        static PerfResult Shop(string name, string request, double milliseconds) =>
            Make.Result(
                Make.Steady("home", 5) with
                {
                    Fingerprint = "home",
                },
                Make.Steady(name, milliseconds) with
                {
                    Fingerprint = request,
                }
            );

        Assert.Equal(verdict, Compare(Shop(name, request, milliseconds), Shop("pay", "a", 10)).Verdict);
    }

    [Fact]
    public void A_check_fails_whenever_a_series_was_not_compared()
    {
        var both = Make.Result(Make.Steady("a", 5), Make.Steady("b", 5));
        var one = Make.Result(Make.Steady("a", 5));
        PerfResult[] partial =
        [
            Compare(both, one),
            Compare(one, both),
            BaselineComparison.WithoutBaseline(one, "None.", new()),
        ];

        Assert.All(partial, result => Assert.Equal(Verdict.Warn, result.Verdict));
        Assert.All(partial, result => Assert.Equal(Verdict.Fail, BaselineComparison.RequireComplete(result).Verdict));
        Assert.Equal(Verdict.Pass, BaselineComparison.RequireComplete(Compare(both, both)).Verdict);
    }

    [Fact]
    public void A_second_comparison_replaces_the_first_and_says_when_that_had_failed()
    {
        var failed = Compare(Make.Repeats(50), Make.Repeats(10));

        var again = Compare(failed, Make.Repeats(50));

        Assert.Equal((Verdict.Pass, failed.Comparisons.Count), (again.Verdict, again.Comparisons.Count));
        Assert.Contains("replaces one that had failed", Assert.Single(again.Warnings));
        Assert.Empty(
            Compare(BaselineComparison.WithoutBaseline(Make.Repeats(5), "None.", new()), Make.Repeats(5)).Warnings
        );
    }

    [Fact]
    public void Other_metrics_against_the_same_baseline_add_up_and_a_missing_baseline_replaces_nothing()
    {
        var failed = Compare(Make.Repeats(50), Make.Repeats(10), "p50");

        var both = Compare(failed, Make.Repeats(10), "size_p50");

        Assert.Equal(Regressed, Row(both, "p50").Verdict);
        Assert.Single(both.Comparisons, row => row.Metric == "errors");
        Assert.Equal(Verdict.Fail, BaselineComparison.WithoutBaseline(failed, "None.", new()).Verdict);
    }

    [Fact]
    public void A_stored_run_that_ended_at_its_last_start_is_compared_at_the_rate_that_its_users_could_make()
    {
        static PerfResult TenAtOnce(double seconds) =>
            Make.Result(
                Make.Run(Make.Steady("api", 500, 10)) with
                {
                    Engine = "Lean",
                    Seconds = seconds,
                    Iterations = new(10, 10, seconds, 0, MeanUsers: 10),
                }
            );

        var row = Row(Compare(TenAtOnce(0.5), TenAtOnce(0.002)), "rps");

        Assert.Equal((20, Unchanged), (Math.Round(row.Baseline.Value), row.Verdict));
    }

    [Fact]
    public void A_scripts_own_metric_named_redirects_stands_in_for_the_built_in_one()
    {
        using var test = new SimulatedTest().On("api", context =>
        {
            context.Metric("redirects", 3);
            return 0.01;
        });

        var result = test.Run("Iterations: 2").Judge("redirects == 3");

        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.Equal("", Assert.Single(result.Metrics, row => row.Metric == "redirects").Unit);
    }

    [Fact]
    public void A_small_scenario_that_falls_behind_fails_though_the_total_holds()
    {
        static PerfResult Shop(int reports) =>
            Make.Result(
                Make.Run(Make.Steady("home", 5, 10_000), Make.Steady("report", 5, reports)) with
                {
                    Iterations = new(10_000 + reports, 10_000 + reports, 10, 0, Wanted: 10_200),
                }
            );

        var rows = Compare(Shop(140), Shop(200)).Comparisons.Where(row => row.Metric == "rps");

        Assert.Equal(
            [("home", Unchanged), ("report", Regressed), ("total", Unchanged)],
            rows.Select(row => (row.Series, row.Verdict))
        );
    }

    private static PerfResult Compare(PerfResult current, PerfResult baseline, string metric = null) =>
        BaselineComparison.Compare(
            current,
            baseline,
            metric is null ? new Tolerance() : new Tolerance { Metrics = [metric] }
        );

    private static ComparisonRow Row(PerfResult result, string metric) =>
        result.Comparisons.Single(row => row.Metric == metric);
}
