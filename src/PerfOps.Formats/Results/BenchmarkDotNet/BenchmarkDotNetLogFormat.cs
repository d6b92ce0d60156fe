using PerfOps.Formats.Importing;

namespace PerfOps.Formats.Results.BenchmarkDotNet;

/// <summary>
/// BenchmarkDotNet's log, which holds its summary tables. It starts with //, as JSON with a comment does.
/// </summary>
internal sealed class BenchmarkDotNetLogFormat : IResultFormat
{
    public string Description => "BenchmarkDotNet";

    public bool Recognises(ResultSource source) =>
        source.Head.StartsWith("// ", StringComparison.Ordinal)
        && source.Head.Contains("// ***** BenchmarkRunner", StringComparison.Ordinal);

    public void Read(ResultSource source, ResultDraft result) =>
        new BenchmarkDotNetMarkdownFormat().Read(source, result);
}
