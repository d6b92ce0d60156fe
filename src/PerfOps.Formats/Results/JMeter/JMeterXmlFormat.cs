using System.Globalization;
using System.Xml;
using PerfOps.Formats.Importing;
using PerfOps.Parsing;

namespace PerfOps.Formats.Results.JMeter;

/// <summary>JMeter's log as XML. A sample within a sample is a part of it, and does not count again.</summary>
internal sealed class JMeterXmlFormat : IResultFormat
{
    private const string Root = "testResults";

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        CheckCharacters = false,
        IgnoreWhitespace = true,
        IgnoreComments = true,
    };

    public string Description => "JMeter";

    public bool Recognises(ResultSource source) =>
        source.Head.StartsWith('<') && source.Head.Contains("<" + Root, StringComparison.Ordinal);

    public void Read(ResultSource source, ResultDraft result)
    {
        if (
            source
                .Head[..source.Head.IndexOf("<" + Root, StringComparison.Ordinal)]
                .Contains("<!DOCTYPE", StringComparison.Ordinal)
        )
        {
            throw new Location(source.FileName).Error(
                "it has a DOCTYPE, which JMeter never writes and which is not loaded."
            );
        }

        var requests = new RequestLog(result);
        source.Stream(text =>
        {
            using var watched = new XmlText(
                text,
                source.FileName,
                source.Head.StartsWith("<?xml ", StringComparison.Ordinal)
            );
            try
            {
                using var xml = XmlReader.Create(watched, Settings);
                ReadSamples(xml, source.FileName, requests, result);
            }
            catch (XmlException error) when (watched.EndsWithout($"</{Root}>"))
            {
                result.NoteCut(new Location(source.FileName, error.LineNumber));
            }
            catch (XmlException error)
            {
                throw new Location(source.FileName, error.LineNumber).Error(
                    $"not valid XML at column {error.LinePosition}."
                );
            }
        });
        requests.Finish();
    }

    private static void ReadSamples(XmlReader xml, string source, RequestLog requests, ResultDraft result)
    {
        double? Number(string name) =>
            double.TryParse(xml.GetAttribute(name), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                ? value
                : null;
        long? Add(long? sum, string name) =>
            Number(name) is >= 0 and < 1e12 and var more ? (sum ?? 0) + (long)more : sum;

        while (xml.Read())
        {
            var at = new Location(source, ((IXmlLineInfo)xml).LineNumber);
            if (xml.Depth > DataNode.MaxDepth)
            {
                throw DataNode.TooDeep(at);
            }

            if (xml is not { NodeType: XmlNodeType.Element, Depth: 1 })
            {
                continue;
            }

            if (
                Number("t") is not { } elapsed
                || !RequestLog.IsDuration(elapsed)
                || !bool.TryParse(xml.GetAttribute("s"), out var succeeded)
            )
            {
                result.Skip(at, "the sample lacks its time (t) or its success (s).");
                continue;
            }

            var series = requests.Add(
                xml.GetAttribute("lb"),
                elapsed,
                succeeded,
                xml.GetAttribute("rc"),
                Number("ts") + elapsed
            );
            series.BytesReceived = Add(series.BytesReceived, "by");
            series.BytesSent = Add(series.BytesSent, "sby");
        }
    }
}
