using System.Runtime.InteropServices;
using System.Text;
using PerfOps.Thresholds;

namespace PerfOps.Formats.Results.K6;

/// <summary>k6's JSON output, a line for each value of each metric.</summary>
internal sealed partial class K6LogFormat(ResultDraft result, K6Tags tags)
{
    private const int MaxSubmetrics = 1000;

    private readonly HashSet<string> submetrics = [];
    private readonly K6Points points = new(result, tags);
    private readonly List<byte> lastTags = [];
    private readonly char[] metric = new char[K6Points.MaxTagLength];
    private readonly char[] method = new char[K6Points.MaxTagLength];
    private readonly char[] name = new char[K6Points.MaxTagLength];
    private readonly char[] word = new char[K6Points.MaxTagLength];
    private byte[] bytes = [];

    public static bool Recognises(ResultSource source) => FirstLine().IsMatch(source.Head);

    public static void Read(ResultSource source, ResultDraft result) =>
        source.Stream(text => new K6LogFormat(result, new K6Tags(result)).Read(new LineReader(text, source.FileName)));

    private void Read(LineReader lines)
    {
        while (lines.Next(out var text))
        {
            if (text.IsWhiteSpace())
            {
                continue;
            }

            bytes = bytes.Length < 3 * text.Length ? new byte[6 * text.Length] : bytes;
            var line = default(K6LogLine);
            if (!line.Read(bytes.AsSpan(0, Encoding.UTF8.GetBytes(text, bytes))) || !Take(line, text, lines.At))
            {
                result.SkipLine(lines.At, "it is no metric or point of k6's.", lines.IsUnfinished);
            }
        }

        points.Finish();
        if (submetrics.Count > 0)
        {
            result.Warn(
                "k6 had thresholds on tags, whose limits its log does not hold, so only rules can judge them: "
                    + $"{Excerpts.List([.. submetrics], 5, Secrets.SafeName)}."
            );
        }
    }

    private bool Take(in K6LogLine line, ReadOnlySpan<char> text, Location at)
    {
        System.Text.Unicode.Utf8.ToUtf16(line.Metric, metric, out _, out var length);
        var metricName = metric.AsSpan(0, length);
        if (!line.IsPoint)
        {
            return Declare(metricName, line, text.ToString(), at);
        }

        // The points of one request follow each other, with the same tags.
        if (!line.Tags.SequenceEqual(CollectionsMarshal.AsSpan(lastTags)))
        {
            line.CopyTags(tags);
            lastTags.Clear();
            lastTags.AddRange(line.Tags);
        }

        var time = (line.Time - DateTimeOffset.UnixEpoch)?.TotalMilliseconds;
        if (!K6Points.IsRequest(metricName))
        {
            return points.Add(metricName, line.Value!.Value, time);
        }

        var nameLength = line.Tag("name"u8, name) is > 0 and var named ? named : line.Tag("url"u8, name);
        var expected = line.Tag("expected_response"u8, word) > 0 ? word[0] == 't' : (bool?)null;
        return points.AddRequest(
            metricName,
            line.Value!.Value,
            time,
            method.AsSpan(0, line.Tag("method"u8, method)),
            name.AsSpan(0, nameLength),
            word.AsSpan(0, line.Tag("status"u8, word)),
            expected
        );
    }

    private bool Declare(ReadOnlySpan<char> metricName, in K6LogLine line, string json, Location at)
    {
        var data = new DiagnosticBag().Try(() => JsonParser.Parse(json, at.Source));
        if (data is null || points.Declare(metricName, line.Kind, line.Contains) is not { } declared)
        {
            return false;
        }

        foreach (var threshold in data.ItemsAt("data", "thresholds"))
        {
            declared.AddThreshold((threshold.Get("threshold") ?? threshold).FilledAt() ?? "");
        }

        // k6 makes a submetric for each threshold on tags, and the one of successes by itself.
        foreach (var part in data.ItemsAt("data", "submetrics").Select(part => part.FilledAt("name") ?? ""))
        {
            foreach (var (tag, value) in TagSelector.Parse(part)?.Tags ?? [])
            {
                tags.Reserve(tag, value);
            }

            if (submetrics.Count < MaxSubmetrics && !part.EndsWith(K6Metrics.SuccessesOnly, StringComparison.Ordinal))
            {
                submetrics.Add(part);
            }
        }

        return true;
    }

    [GeneratedRegex("""\A\{(?=[^\n]*"type"\s*:\s*"(Metric|Point)")(?=[^\n]*"data"\s*:)(?=[^\n]*"metric"\s*:\s*")""")]
    private static partial Regex FirstLine();
}
