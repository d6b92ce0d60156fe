using PerfOps.Plans;

namespace PerfOps.Tests.Plans;

public class FingerprintTests
{
    private const string Plan = """
        BaseUri: http://127.0.0.1:1
        Stages: { Rate: 5, Duration: 10s }
        Thresholds: p95 < 1s
        Headers: { Authorization: Bearer one }
        Scenarios: { Name: api, Weight: 2, Steps: { Path: '/a?page=1&keyword=x&token=one', Json: { user: ann, password: one } } }
        """;

    [Theory]
    [InlineData("127.0.0.1:1", "127.0.0.1:2/prefix")]
    [InlineData("one", "two")]
    [InlineData("p95 < 1s", "p99 < 2s")]
    [InlineData("Duration: 10s", "Duration: PT10S")]
    [InlineData("user: ann, password: one", "password: one, user: ann")]
    public void Base_URL_secrets_thresholds_and_spelling_leave_the_workload_the_same(string before, string after) =>
        Assert.Equal(Print(Plan), Print(Plan.Replace(before, after)));

    [Theory]
    [InlineData("Rate: 5", "Rate: 6")]
    [InlineData("Rate: 5", "Users: 5")]
    [InlineData("10s", "20s")]
    [InlineData("/a?", "/b?")]
    [InlineData("page=1", "page=2")]
    [InlineData("keyword=x", "keyword=y")]
    [InlineData("ann", "bob")]
    [InlineData("Weight: 2", "Weight: 3")]
    public void Other_steps_or_stages_are_another_workload(string before, string after) =>
        Assert.NotEqual(Print(Plan), Print(Plan.Replace(before, after)));

    [Fact]
    public void A_fingerprint_stays_what_stored_baselines_hold() => Assert.Equal("3fae1161bd13baca", Print(Plan));

    private static string Print(string plan) => Fingerprints.OfWorkload(Make.Plan(plan)).Fingerprint;
}
