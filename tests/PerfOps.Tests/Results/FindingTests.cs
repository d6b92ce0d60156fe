using System.Text.RegularExpressions;
using PerfOps.Comparison.Baselines;
using PerfOps.Formats.Results;

namespace PerfOps.Tests.Results;

public partial class FindingTests
{
    private static readonly List<Type> Reasons =
    [
        .. typeof(Reason).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Reason))),
    ];

    [Fact]
    public void The_troubleshooting_page_lists_each_code_once_and_no_other()
    {
        var page = File.ReadAllText(Checkout.Path("docs/troubleshooting.md"));

        var listed = CodeCell().Matches(page[page.IndexOf("## Codes", StringComparison.Ordinal)..]);

        Assert.Equal(
            Reasons.Select(type => type.Name).Append(Reason.Uncoded).Order(),
            listed.SelectMany(cell => cell.Groups["code"].Captures).Select(code => code.Value).Order()
        );
    }

    [Fact]
    public void Findings_have_the_codes_of_their_rows_and_keep_them_in_a_file()
    {
        var current = Make.Result(Make.Steady("api", 50), Make.Steady("pay", 5, 10, failed: 90))
            .Judge("api: p50 < 9ms");

        var result = BaselineComparison.Compare(current, Make.Repeats(10), new() { Metrics = ["p50"] });

        Assert.All(
            [result, ResultFile.Read(ResultFile.Write(result), "run.json")],
            one =>
                Assert.Equal(
                    ["pay ErrorsOverLimit Fail", "api RuleBreached Fail", "api Gross Fail", "pay NewSeries Warn"],
                    one.Findings.Select(finding => $"{finding.Series} {finding.Code} {finding.Severity}")
                )
        );
    }

    [Fact]
    public void A_fact_that_no_rule_covers_has_a_code_too()
    {
        var result = Make.Result(Make.Steady("api", 5, 10, failed: 90)).Judge("p50 < 1s");

        Assert.Equal(["Outage", "UnlimitedErrors"], result.Findings.Select(finding => finding.Code));
    }

    [Fact]
    public void A_stored_check_without_a_code_still_goes_when_its_comparison_is_replaced()
    {
        var stored = ResultImporter.Read(Checkout.Path("tests/fixtures/release-c76b47d/results/not-comparable.json"));

        var again = BaselineComparison.Compare(stored, stored.WithoutFindings(), new());

        Assert.Contains(stored.Checks, check => check.Code == "NothingCompared");
        Assert.DoesNotContain(again.Checks, check => check.Code == "NothingCompared");
    }

    [GeneratedRegex(@"(?m)^\| (`(?<code>\w+)`(, )?)+ \|")]
    private static partial Regex CodeCell();
}
