using PerfOps.Plans;
using PerfOps.Scripts;

namespace PerfOps.Tests.Engine;

/// <summary>Conditions, loops, polls and retries on a simulated clock, where every time is exact.</summary>
public sealed class FlowTests : IDisposable
{
    private readonly SimulatedTest test = new();
    private readonly List<double> seconds = [];

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_wait_is_a_series_of_its_own_that_no_total_and_no_general_latency_rule_includes()
    {
        test.On("poll", context => Poll(context, doneAt: 4));

        var result = Run(
            "[{ Name: job, Path: poll, Until: '{{state}} == done', Interval: 200ms }, { Name: b, Path: b }]"
        );

        Assert.Equal([0, 0.21, 0.42, 0.63], seconds);
        Assert.Equal(["s/job", "s/job (wait)", "s/b"], result.Series.Select(row => row.Name));
        Assert.Equal([4, 1, 1], result.Series.Select(row => row.Ok));
        Assert.Equal(640, result.Series[1].MaxMs.Value, 0.5);
        Assert.Equal(640, result.Iterations[0].MaxMs.Value, 0.5);
        Assert.Equal(5, result.Total.Count);
        Assert.Equal(Verdict.Pass, result.Judge("p95 < 100ms", "s/*: max < 100ms").Verdict);
        Assert.Equal(Verdict.Fail, result.Judge("s/job (wait): p95 < 100ms").Verdict);
        Assert.Equal(Verdict.Fail, result.Judge("*(wait): p95 < 100ms").Verdict);
    }

    [Fact]
    public void A_wait_that_runs_out_fails_however_many_polls_were_answered()
    {
        test.On("poll", context => Poll(context, doneAt: int.MaxValue));

        var result = Run(
            "[{ Name: job, Path: poll, Until: '{{state}} == done', Interval: 40ms, MaxWait: 10s }, { Path: b }]"
        );

        Assert.Equal(10, seconds[^1]);
        Assert.Equal(
            ("Waited in vain until {{state}} == done", 1),
            (result.Errors.Single().Cause, result.Total.Failed)
        );
        Assert.DoesNotContain("b 1", test.Calls);
        Assert.InRange(result.Series[0].ErrorPercent.Value, 0, 1);
        Assert.Contains(result.Judge("errors < 1%").Checks, row => row is { Series: "s/job (wait)", Actual: 100 });
    }

    [Fact]
    public void A_named_group_has_the_time_of_its_steps_without_their_think_time()
    {
        test.On("a", _ => 0.1).On("b", _ => 0.2);

        var result = Run(
            "[{ Name: pay, Loop: 2, Steps: [{ Name: a, Path: a, ThinkTime: 5s }, { Name: b, Path: b }] }]"
        );

        Assert.Equal(["s/pay", "s/a", "s/b"], result.Series.Select(row => row.Name));
        Assert.Equal((2, 300), (result.Series[0].Ok, Math.Round(result.Series[0].MaxMs.Value)));
        Assert.Equal((4, 600), (result.Total.Count, Math.Round(result.Iterations[0].MaxMs.Value)));
        Assert.Equal(result.Series[0].Count, ResultFile.Read(ResultFile.Write(result), "").Series[0].Count);
    }

    [Theory]
    [InlineData("ForEach: [3, 5], As: n", "3 5")]
    [InlineData("ForEach: '{{list}}', As: n", "1 2 3")]
    [InlineData("ForEach: '{{list}}', As: n, If: '{{n}} != 2'", "1 3")]
    [InlineData("ForEach: '{{none}}', As: n, If: '{{none}} exists'", "")]
    [InlineData("Loop: '{{two}}', As: n", "1 2")]
    [InlineData("Loop: 3, As: n, If: ['{{two}} > 1', '{{n}} > 1']", "2 3")]
    public void A_step_is_taken_once_for_each_pass_that_its_condition_lets_through(string flow, string items)
    {
        var seen = new List<object>();
        test.On("first", context =>
        {
            context.Data["list"] = new object[] { 1, 2, 3 };
            context.Data["two"] = "2";
            return 0;
        });
        test.On("each", context =>
        {
            seen.Add(context.Data["n"]);
            return 0;
        });

        var result = Run($"[{{ Path: first }}, {{ Path: each, {flow} }}]");

        Assert.Equal(items, string.Join(' ', seen));
        Assert.Equal((1 + seen.Count, 0), (result.Total.Count, result.Total.Failed));
    }

    [Theory]
    [InlineData("If: '{{id}} > 1'")]
    [InlineData("ForEach: '{{id}}'")]
    public void A_condition_or_a_list_with_no_value_is_a_counted_failure(string flow)
    {
        var result = Run($"[{{ Path: a }}, {{ {flow}, Steps: {{ Name: b, Path: b }} }}]");

        Assert.Equal(["a 1"], test.Calls);
        Assert.Equal(("s/b", "No value for {{id}}"), (result.Errors[0].Series, result.Errors[0].Cause));
        Assert.Equal(1, result.Iterations[0].Failed);
    }

    [Fact]
    public void A_step_that_no_iteration_took_warns_and_fails_only_a_rule_that_names_it()
    {
        var result = Run("[{ Path: a }, { Name: b, Path: b, If: '{{user_number}} > 1' }]");

        var judged = result.Judge("p95 < 1s", "errors < 1%");

        Assert.Equal((Verdict.Warn, "s/b: it never ran, so nothing judged it."), (judged.Verdict, judged.Summary));
        Assert.Equal(Verdict.Fail, result.Judge("s/b: p95 < 1s").Verdict);
    }

    [Theory]
    [InlineData("Retries: 2", new[] { 0, 0.01, 0.02 })]
    [InlineData("RetryDelay: 1s", new[] { 0, 1.01, 2.02, 3.03 })]
    [InlineData("Retries: 4, RetryDelay: 1s, RetryBackoff: 2, MaxRetryDelay: 5s", new[] { 0, 1.01, 3.02, 7.03, 12.04 })]
    public void Retries_keep_their_delay_and_back_off(string settings, double[] expected)
    {
        test.On("down", context => -Poll(context, doneAt: 0));

        Assert.Equal(expected.Length, Run($"{{ Path: down, {settings} }}").Total.Failed);
        Assert.Equal(expected, seconds);
    }

    [Theory]
    [InlineData(0.5, 1.0)]
    [InlineData(20.0, 20.0)]
    [InlineData(31.0, null)]
    public void A_retry_never_comes_sooner_than_the_target_has_asked(double asked, double? pause)
    {
        var delay = RetryDelay.Default with { First = TimeSpan.FromSeconds(1) };

        Assert.Equal(pause, delay.Before(1, TimeSpan.FromSeconds(asked))?.TotalSeconds);
    }

    [Fact]
    public void A_set_up_has_the_same_flow_and_counts_nothing()
    {
        test.On("poll", context => Poll(context, doneAt: 3));

        var result = Run("{ Path: a }", "Setup: [{ Path: poll, Until: '{{state}} == done' }, { Loop: 2, Path: seed }]");

        Assert.Equal(["poll 0", "poll 0", "poll 0", "seed 0", "seed 0", "a 1"], test.Calls);
        Assert.Equal(1, result.Total.Count);
    }

    [Fact]
    public void A_stop_between_two_polls_interrupts_the_wait_and_its_group()
    {
        using var stopped = new SimulatedTest { StopAt = 0.5 };
        stopped.On("poll", context => Poll(context, doneAt: 9));

        var result = stopped.Run(PlanOf("{ Name: g, Steps: { Name: job, Path: poll, Until: '{{state}} == done' } }"));

        Assert.Equal([(0, 1), (1, 0), (0, 1)], result.Series.Select(row => ((int)row.Ok, (int)row.Interrupted)));
    }

    [Theory]
    [InlineData("{ Path: a, Interval: 1s }", "there is no Until")]
    [InlineData("{ Path: a, As: n }", "there is no ForEach or Loop")]
    [InlineData("{ Path: a, Loop: 0 }", "from 1 to 100,000")]
    [InlineData("{ Path: a, Loop: 2, ForEach: [1] }", "not both")]
    [InlineData("{ Path: a, ForEach: lines }", "expected one placeholder")]
    [InlineData("{ Path: a, If: 'status == 200' }", "no step comes before")]
    [InlineData("{ Path: a, Until: 'status == 200' }", "a script has no reply")]
    [InlineData("{ Path: a, RetryBackoff: 2 }", "no RetryDelay")]
    [InlineData("{ Path: a, RetryDelay: 1s, OnFailure: Restart }", "never retried")]
    [InlineData("{ Steps: { Path: a }, Until: '{{a}} exists' }", "only a step with a Path")]
    [InlineData("[{ Path: a }, { Steps: [] }]", "at least one step")]
    [InlineData("{ Name: a, Steps: { Name: a, Path: a } }", "both be reported as 's/a'")]
    public void Flow_that_would_be_ignored_is_refused(string steps, string problem) =>
        Assert.Contains(problem, Make.Refusal(() => SimulatedTest.Plan(PlanOf(steps))));

    [Fact]
    public void Flow_is_part_of_what_makes_two_runs_comparable()
    {
        string[] flows = ["", "Loop: 2", "Loop: 3", "If: '{{user_number}} > 1'", "Until: '{{a}} exists'"];

        var plans = flows.Select(flow => SimulatedTest.Plan(PlanOf($"{{ Path: a, {flow} }}")));

        Assert.Distinct(plans.Select(plan => Fingerprints.OfWorkload(plan).Fingerprint));
    }

    private static string PlanOf(string steps) =>
        $"Users: 1\nIterations: 1\nScenarios: {{ Name: s, Steps: {steps} }}\n";

    private PerfResult Run(string steps, string more = "") => test.Run(PlanOf(steps) + more);

    private double Poll(StepContext context, int doneAt)
    {
        seconds.Add(Math.Round(test.Second, 3));
        context.Data["state"] = seconds.Count >= doneAt ? "done" : "busy";
        return 0.01;
    }
}
