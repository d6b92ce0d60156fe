using PerfOps.Plans;

namespace PerfOps.Tests.Support;

/// <summary>Runs a plan on both HTTP clients with both ways to wait, and holds all four to the same outcome.</summary>
internal static class EveryPath
{
    public const int Count = 4;

    /// <param name="planFor">Is given the value for the plan's Engine key.</param>
    /// <returns>The results, with that of the defaults first.</returns>
    public static async Task<List<PerfResult>> Run(Func<string, Plan> planFor, string label = "")
    {
        var results = new List<PerfResult>();
        foreach (var (engine, name) in new[] { ("Auto", "Lean"), ("General", "General") })
        {
            foreach (var isPortable in new[] { false, true })
            {
                var result = await planFor(engine).Run(isPortable);
                Assert.Equal(name, result.Runs[0].Engine);
                results.Add(result);
            }
        }

        var figures = results.ConvertAll(Figures);
        Assert.True(figures.Distinct().Count() == 1, string.Join('\n', figures.Prepend(label)));
        return results;
    }

    // The warnings about timing depend on the machine, so only those about HTTP are compared.
    private static string Figures(PerfResult result) =>
        string.Join(
            " | ",
            result.Status,
            string.Join(',', result.Series.Select(row => (row.Name, row.Ok, row.Count))),
            (result.Total.BytesSent, result.Total.BytesReceived, result.TotalSummary.Counts.Redirected),
            result.Timeline.Sum(row => row.Ok),
            string.Join(',', result.StatusCodes.Select(row => $"{row.Code} x{row.Count}").Order()),
            string.Join(',', result.Errors.Select(row => $"{row.Cause} x{row.Count}").Order()),
            string.Join(',', result.Warnings.Where(text => text.Contains("cookie") || text.Contains("sent again")))
        );
}
