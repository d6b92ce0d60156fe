using System.Text;
using PerfOps.Formats.Results;

namespace PerfOps.Tests.Support;

/// <summary>Reads the fixtures of other tools' files, as they are or changed.</summary>
internal static class Imports
{
    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Checkout.Path("tests/fixtures/imports")).Select(Path.GetFileName).Order()];

    public static string Text(string name) => File.ReadAllText(Checkout.Path($"tests/fixtures/imports/{name}"));

    public static PerfResult Fixture(string name) => Read(Text(name));

    public static PerfResult Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    // The name says nothing of the format.
    public static PerfResult Read(byte[] bytes)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.Path("file.dat"), bytes);
        return ResultImporter.Read(folder.Path("file.dat"));
    }

    public static SeriesRow Row(this PerfResult result, string series) =>
        result.Series.Single(row => row.Name == series);

    public static double? Figure(this PerfResult result, string series, string metric) =>
        (series == "total" ? result.TotalSummary : result.Summaries.Single(one => one.Name == series)) is var summary
        && CustomMetrics.OfSeries(metric, summary) is { } found
            ? summary.Value(found)
            : null;
}
