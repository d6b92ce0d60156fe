using System.Text.RegularExpressions;
using PerfOps.Formats.Importing;
using PerfOps.Parsing;

namespace PerfOps.Formats.Results.JMeter;

/// <summary>JMeter's log as CSV, with a header or in the default order of columns without one.</summary>
internal sealed partial class JMeterCsvFormat : IResultFormat
{
    public string Description => "JMeter";

    public bool Recognises(ResultSource source) =>
        source.Head is not ['{' or '[' or '<', ..]
        && (
            CsvTable.HasHeader(source.Head, 3, "timeStamp", "elapsed", "label", "responseCode", "success")
            || DefaultRow().IsMatch(source.Head)
        );

    public void Read(ResultSource source, ResultDraft result) =>
        source.Stream(text => new JMeterCsvReader(result, source.FileName, CsvTable.Sniff(source.Head)).Read(text));

    // A time stamp, a duration, and a flag some columns on.
    [GeneratedRegex(
        """^"?[0-9][0-9/:.,+E -]{9,28}"?([,;|\t])"?[0-9]+"?\1.{0,2000}?\1"?(true|false)"?(\1|$)""",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex DefaultRow();
}
