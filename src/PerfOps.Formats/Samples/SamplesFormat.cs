using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Documents;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Formats.Samples;

/// <summary>A CSV with one sample a row. Any further column that is constant within a series is a parameter of it.</summary>
internal sealed partial class SamplesFormat : IResultFormat
{
    private static readonly string[] Required = ["series", "run", "value", "unit"];
    private static readonly string[] Known = [.. Required, "metric"];

    private static readonly string[] Counters = ["sample", "iteration", "index", "timestamp", "time", "date"];

    public string Description => "a CSV with the columns series, run, value and unit";

    public bool Recognises(ResultSource source) =>
        source.Json is null
        && source
            .Text[..Math.Min(source.Text.Length, 8192)]
            .Split('\n')
            .Take(30)
            .Any(line => ColumnName().Count(line) >= 3);

    public PerfResult Read(ResultSource source)
    {
        var table = CsvTable.Parse(source.Text, source.FileName, Known);
        var places = table
            .Columns.Index()
            .Where(column => column.Item.Length > 0)
            .ToDictionary(column => column.Item, column => column.Index, StringComparer.OrdinalIgnoreCase);
        if (Array.Find(Required, name => !places.ContainsKey(name)) is { } absent)
        {
            throw new Location(source.FileName).Error(
                $"there is no column '{absent}'. A samples file has series, run, value and unit."
            );
        }

        var samples = new SampleSet();
        var units = new Dictionary<string, SampleUnit>();
        foreach (var row in table.Rows)
        {
            var at = new Location(source.FileName, row.Line);
            string Cell(string name) =>
                row.Cells[places[name]] is { Length: > 0 } text ? text : throw at.Error($"the {name} is empty.");

            var written = row.Cells[places["unit"]];
            var unit = units.GetValueOrDefault(written) ?? (units[written] = SampleUnit.Parse(written));
            var metric =
                places.TryGetValue("metric", out var place) && row.Cells[place].Length > 0 ? row.Cells[place] : null;
            if (metric is not null && MetricCatalog.Find(metric) is not null)
            {
                throw at.Error(
                    $"'{metric}' names a built-in metric. Leave it empty for the series' own samples, or choose another name."
                );
            }

            var value = new ScalarNode(at, ScalarKind.Text, Cell("value"));
            samples.Add(
                Cell("series"),
                Cell("run"),
                metric,
                value.Number ?? throw NoNumber(value),
                unit.For(metric),
                at
            );
        }

        var others = places.Where(column => !Known.Contains(column.Key, StringComparer.OrdinalIgnoreCase)).ToList();
        var pooled = new HashSet<string>();
        foreach (var series in table.Rows.Where(_ => others.Count > 0).GroupBy(row => row.Cells[places["series"]]))
        {
            var constant = others.Where(column => series.DistinctBy(row => row.Cells[column.Value]).Count() == 1);
            pooled.UnionWith(
                others.Except(constant).Select(column => column.Key).Except(Counters, StringComparer.OrdinalIgnoreCase)
            );
            var entries = constant.Select(column => new MapEntry(
                column.Key,
                default,
                Typed(series.First().Cells[column.Value])
            ));
            samples.Parameters[series.Key] = JsonBody.Table(new Field(new MapNode(default, [.. entries]), ""));
        }

        return table.Rows.Count > 0
            ? samples
                .Build(source.Name)
                .With(
                    [],
                    warnings: pooled.Select(name =>
                        $"The column '{name}' varies within a series, whose rows were pooled. If it sets them apart, put it in the series' name."
                    )
                )
            : throw new Location(source.FileName).Error("there are no rows.");
    }

    private static PerfOpsException NoNumber(ScalarNode value) =>
        value.At.Error(
            $"the value '{value.Text[..Math.Min(value.Text.Length, 40)]}' is not a finite number with a point for decimals."
        );

    private static ScalarNode Typed(string text) =>
        bool.TryParse(text, out var flag)
            ? new(default, ScalarKind.Boolean, flag ? "true" : "false")
            : new(
                default,
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
                    ? ScalarKind.Number
                    : ScalarKind.Text,
                text
            );

    [GeneratedRegex(
        @"(?<=^|[,;|\t])[\s""]*(series|run|value|unit)[\s""]*(?=$|[,;|\t])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ColumnName();
}
