using System.Text.Json;
using PerfOps.Documents;
using PerfOps.Formats.Samples;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Formats.DiskAnn;

/// <summary>
/// The output of DiskANN's benchmark runner: a list of jobs, each with its input and results of any shape. Each part of
/// a job's results is a series, such as <c>job 0/build</c> or <c>job 0/knn 1</c>, whose parameters are the input.
/// </summary>
internal sealed class OutputFormat : IResultFormat
{
    public string Description => "the output of DiskANN's benchmark runner";

    /// <summary>The jobs of a runner's input file, as a tolerance file will meet them; null for any other document.</summary>
    public static List<(string Name, JsonElement? Parameters)>? JobsOf(DataNode input) =>
        input is MapNode map && map["jobs"] is ListNode jobs
            ?
            [
                .. new Field(jobs, "jobs")
                    .Items()
                    .Select((job, index) => ($"job {index}", (JsonElement?)JsonBody.Table(job))),
            ]
            : null;

    public bool Recognises(ResultSource source) =>
        source.Json is ListNode { Items: [MapNode first, ..] }
        && first["input"] is not null
        && first["results"] is not null;

    public PerfResult Read(ResultSource source)
    {
        var samples = new SampleSet();
        var count = 0;
        foreach (var (index, job) in new Field(source.Json!, "").Items().Select(item => item.OpenMap()).Index())
        {
            var input = JsonBody.Table(job.Required("input"));
            if (job.Required("results").Node is ScalarNode { Kind: not ScalarKind.Number } text)
            {
                samples.Digests[$"job {index}"] = new() { ["results"] = text.Text };
                samples.Parameters[$"job {index}"] = input;
                samples.AddEmpty($"job {index}", "");
                count++;
            }

            foreach (
                var (series, metric, number) in Numbers(job.Required("results").Node, $"job {index}", null, isTop: true)
            )
            {
                var name = MetricCatalog.Find(metric) is null ? metric : "own_" + metric;
                samples.Add(
                    series,
                    "",
                    name,
                    number.Number!.Value,
                    new SampleUnit(Units.Count, 1).For(metric),
                    number.At
                );
                samples.Parameters[series] = input;
                count++;
            }
        }

        return count > 0
            ? samples.Build(source.Name)
            : throw new Location(source.FileName).Error("no job has a number among its results.");
    }

    // A table directly under the results, or in a list, starts a series. Deeper ones only lengthen the metric's name.
    private static IEnumerable<(string Series, string Metric, ScalarNode Number)> Numbers(
        DataNode node,
        string series,
        string? metric,
        bool isTop = false
    ) =>
        node switch
        {
            ScalarNode { Kind: ScalarKind.Number, Number: not null } number => [(series, metric ?? "results", number)],
            ListNode list => list.Items.SelectMany(
                (item, index) =>
                    item is MapNode
                        ? Numbers(item, $"{series}/{metric ?? "results"} {index}", null)
                        : Numbers(item, series, metric)
            ),
            MapNode map => map
                .Entries.Where(entry => entry.Key != "span_metrics")
                .SelectMany(entry =>
                    isTop && entry.Value is MapNode
                        ? Numbers(entry.Value, $"{series}/{entry.Key}", null)
                        : Numbers(entry.Value, series, metric is null ? entry.Key : $"{metric}_{entry.Key}")
                ),
            _ => [],
        };
}
