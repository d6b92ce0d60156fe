using System.Globalization;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Results;

namespace PerfOps.Tests.Formats;

/// <summary>Files that the tools themselves wrote, which are not part of this repository.</summary>
public sealed class SharedSampleTests
{
    private static readonly string Samples = Checkout.Path("../shared/samples");

    public SharedSampleTests() =>
        Assert.SkipUnless(Directory.Exists(Samples), "The shared samples are not beside this checkout.");

    [Fact]
    public void Every_known_fact_about_a_result_holds() =>
        Assert.All(File.ReadLines($"{Samples}/EXPECTED.tsv").Skip(1).Select(line => line.Split('\t')), fact =>
        {
            var expected =
                double.Parse(fact[3], CultureInfo.InvariantCulture)
                * (
                    fact[4] switch
                    {
                        "s" => 1e3,
                        "ns" or "ns/op" => 1e-6,
                        _ => 1,
                    }
                );
            var actual = Read(ResultImporter.Read($"{Samples}/{fact[0]}"), fact[1], fact[2]);
            Assert.Equal(expected, Assert.NotNull(actual), expected * (fact[5].Contains("nearest-rank") ? 1e-3 : 1e-8));
        });

    [Fact]
    public void The_benchstat_pair_has_one_faster_encoder_and_one_unchanged()
    {
        var rows = BaselineComparison
            .Compare(
                ResultImporter.Read($"{Samples}/go-bench/benchstat-new.txt"),
                ResultImporter.Read($"{Samples}/go-bench/benchstat-old.txt"),
                new Tolerance()
            )
            .Comparisons;

        Assert.Equal([ComparisonVerdict.Improved, ComparisonVerdict.Unchanged], rows.Select(row => row.Verdict));
        Assert.Equal(-17.2, rows[0].ChangePercent.Value, 0.5);
    }

    private static double? Read(PerfResult result, string name, string fact)
    {
        name =
            name is "(all)" or "Aggregated" || name.Contains("_req")
                ? "total"
                : name.Replace(" / global information", "").Replace(" / ", "/");
        return fact switch
        {
            "series" or "scenarios" or "tests" => result.Series.Count,
            "programs" or "jobs" => result.Series.DistinctBy(row => row.Name.Split('/')[0]).Count(),
            "repetitions" or "runs" or "entries" => result.Summaries.Single(one => one.Name == name).Runs.Count,
            "requests" or "samples" or "rounds" => result.Figure(name, "count"),
            "errors" => result.Figure(name, "failed"),
            "checks" => result.Checks.Count,
            "failed checks" => result.Checks.Count(row => row.Verdict == CheckVerdict.Fail),
            "throughput" => result.Figure(name, "rps"),
            "score" or "mean real_time" => result.Figure(name, "mean"),
            "median normalized_time" => result.Figure(name, "normalized_time_p50"),
            "p95 of failed requests" => result.Figure(name, "failed_p95"),
            "p95" when result.Figure(name, "ok") == 0 => result.Figure(name, "failed_p95"),
            _ => result.Figure(name, fact),
        };
    }
}
