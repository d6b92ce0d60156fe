using PerfOps.Formats.Importing;
using PerfOps.Parsing;

namespace PerfOps.Formats.Results.K6;

/// <summary>k6's CSV output, a row for each value of each metric.</summary>
internal sealed class K6CsvFormat : IResultFormat
{
    public string Description => "k6";

    public bool Recognises(ResultSource source) =>
        source.Head is not ['{' or '[' or '<', ..] && CsvTable.HasHeader(source.Head, 2, "metric_name", "metric_value");

    public void Read(ResultSource source, ResultDraft result) =>
        source.Stream(text => new K6CsvReader(result, source.FileName).Read(text, CsvTable.Sniff(source.Head)));
}
