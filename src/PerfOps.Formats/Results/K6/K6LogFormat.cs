using System.Text.RegularExpressions;
using PerfOps.Formats.Importing;

namespace PerfOps.Formats.Results.K6;

/// <summary>k6's JSON output, a line for each value of each metric.</summary>
internal sealed partial class K6LogFormat : IResultFormat
{
    public string Description => "k6";

    public bool Recognises(ResultSource source) => FirstLine().IsMatch(source.Head);

    public void Read(ResultSource source, ResultDraft result) =>
        source.Stream(text => new K6LogReader(result).Read(new LineReader(text, source.FileName)));

    [GeneratedRegex("""\A\{(?=[^\n]*"type"\s*:\s*"(Metric|Point)")(?=[^\n]*"data"\s*:)(?=[^\n]*"metric"\s*:\s*")""")]
    private static partial Regex FirstLine();
}
