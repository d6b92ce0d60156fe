using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Formats;

public sealed class LocustQueryTests
{
    private static readonly PerfResult Imported = Imports.Read(
        """
        Type,Name,Request Count,Failure Count,Median Response Time,Average Response Time,Requests/s
        GET,/find?who=canary,500,0,10,10,5
        GET,/find?who=other&token=s3cr3t,500,0,20,20,5
        GET,/item?id=[id],500,0,30,30,5
        """
    );

    [Fact]
    public void A_query_gives_way_to_a_mark_and_a_pattern_stays()
    {
        Assert.DoesNotMatch("canary|other|s3cr3t", ResultFile.Write(Imported));
        Assert.All(Imported.Series.Take(2), row => Assert.Matches(@"^GET /find \(query [0-9a-f]{4}\)$", row.Name));
        Assert.Equal("GET /item?id=[id]", Imported.Series[2].Name);
    }

    [Fact]
    public void A_baseline_with_queries_in_its_names_is_still_compared()
    {
        string[] names = ["GET /find?who=canary", "GET /find?who=other&token=***", "GET /item?id=[id]"];
        var run = Imported.Data.Runs[0];
        var stored = Make.Result(
            run with
            {
                Series = [.. run.Series.Zip(names, (one, name) => one with { Name = name })],
            }
        );

        var rows = BaselineComparison.Compare(Imported, stored, new Tolerance()).Comparisons;

        Assert.Equal([10, 20, 30], rows.Where(row => row.Metric == "p50").Select(row => row.Baseline.Value).Order());
    }
}
