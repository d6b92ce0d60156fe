using System.Text;
using PerfOps.Thresholds;

namespace PerfOps.Formats.Results.Gatling;

/// <summary>
/// An assertion as the log of Gatling 3.6 and later holds it, without its outcome. Each choice in it is a number from
/// 1, a zero starts each part that has values, and the figures are little-endian doubles.
/// </summary>
internal sealed class GatlingAssertion
{
    private const byte EachRequest = 2;
    private const byte NamedPath = 3;
    private const double NanosecondsPerMillisecond = 1e6;

    private static readonly string[] Counts = ["count", "ok", "failed"];
    private static readonly string[] Signs = ["<=", ">=", "<", ">", "=="];

    private readonly byte scope;
    private readonly string path = "";
    private readonly (string Name, Func<SeriesSummary, double?> Of) figure;
    private readonly (string Text, Func<double, bool> Holds) condition;

    private GatlingAssertion(BinaryReader bytes)
    {
        Expect(bytes, 0);
        scope = bytes.ReadByte() is >= 1 and <= NamedPath and var known ? known : throw new InvalidDataException();
        if (scope == NamedPath)
        {
            Expect(bytes, 0);
            path = string.Join(GatlingRecords.PathSeparator, List(bytes, ReadText));
        }

        figure = ReadFigure(bytes);
        condition = ReadCondition(bytes);
    }

    /// <returns>Null when the bytes are laid out otherwise, or ask for a figure that PerfOps does not have.</returns>
    public static GatlingAssertion? Read(byte[] pickled)
    {
        using var bytes = new BinaryReader(new MemoryStream(pickled));
        try
        {
            var assertion = new GatlingAssertion(bytes);
            return bytes.BaseStream.Position == pickled.Length ? assertion : null;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            return null;
        }
    }

    public IEnumerable<CheckRow> Judge(PerfResult result)
    {
        var name = Secrets.SafeName(path);
        List<SeriesSummary> subjects = scope switch
        {
            EachRequest => [.. result.Summaries.Where(series => series.Kind != SeriesKind.Group)],
            NamedPath =>
            [
                .. result.Summaries.Where(one => one.Name == name || one.Name == GatlingRecords.GroupName(name)),
            ],
            _ => [result.TotalSummary],
        };
        return subjects.Count == 0 ? [Check(name, null)] : subjects.Select(one => Check(one.Name, figure.Of(one)));
    }

    private static void Expect(BinaryReader bytes, byte expected)
    {
        if (bytes.ReadByte() != expected)
        {
            throw new InvalidDataException();
        }
    }

    // Longer lists and texts, and other letters than those of ASCII, have encodings of their own.
    private static byte Small(BinaryReader bytes) =>
        bytes.ReadByte() is < 128 and var value ? value : throw new InvalidDataException();

    private static List<T> List<T>(BinaryReader bytes, Func<BinaryReader, T> read) =>
        [.. Enumerable.Range(0, Small(bytes)).Select(_ => read(bytes))];

    private static string ReadText(BinaryReader bytes) => Encoding.ASCII.GetString([.. List(bytes, Small)]);

    private static double ReadNumber(BinaryReader bytes) =>
        bytes.ReadDouble() is var number && double.IsFinite(number) ? number : throw new InvalidDataException();

    private static (string, Func<SeriesSummary, double?>) ReadFigure(BinaryReader bytes)
    {
        var target = bytes.ReadByte();
        if (target == 4)
        {
            return ("requests a second", series => series.Counts?.Count / series.Seconds);
        }

        Expect(bytes, 0);
        if (target == 3)
        {
            Expect(bytes, 1);
            var (statistic, of) = ReadStatistic(bytes);

            // Gatling's times are those of successes and failures together.
            Distribution? Times(SeriesSummary series) =>
                Distribution.Merge([
                    series.Distribution(DistributionNames.Latency),
                    series.Distribution(DistributionNames.Failed),
                ]);
            return (statistic, series =>
                Times(series) is { } times ? Math.Round(of(times) / NanosecondsPerMillisecond) : null
            );
        }

        var name = Counts.ElementAtOrDefault(bytes.ReadByte() - 1) ?? throw new InvalidDataException();
        double? Count(SeriesSummary series) => series.Value(MetricCatalog.Find(name)!);
        return target switch
        {
            1 => (name, Count),
            2 => ($"{name} percent", series =>
                series.Counts?.Count is > 0 and var all ? 100 * Count(series) / all : null
            ),
            _ => throw new InvalidDataException(),
        };
    }

    private static (string, Func<Distribution, double>) ReadStatistic(BinaryReader bytes)
    {
        switch (bytes.ReadByte())
        {
            case 1:
                return ("min", times => times.Min);
            case 2:
                return ("max", times => times.Max);
            case 3:
                return ("mean", times => times.Mean);
            case 5:
                Expect(bytes, 0);
                var rank = ReadNumber(bytes) is > 0 and <= 100 and var percent
                    ? percent
                    : throw new InvalidDataException();
                return ($"p{NumberFormat.Number(rank)}", times => times.Percentile(rank));
            default:
                throw new InvalidDataException();
        }
    }

    private static (string, Func<double, bool>) ReadCondition(BinaryReader bytes)
    {
        var kind = bytes.ReadByte();
        Expect(bytes, 0);
        if (Signs.ElementAtOrDefault(kind - 1) is { } sign)
        {
            var rule = new Rule("", null, MetricCatalog.Count, sign, ReadNumber(bytes));
            return ($"{sign} {NumberFormat.Number(rule.Limit)}", rule.Holds);
        }

        if (kind == 6)
        {
            var (low, high, isInclusive) = (ReadNumber(bytes), ReadNumber(bytes), bytes.ReadBoolean());
            return ($"between {NumberFormat.Number(low)} and {NumberFormat.Number(high)}", actual =>
                isInclusive ? actual >= low && actual <= high : actual > low && actual < high
            );
        }

        var allowed = kind == 7 ? List(bytes, ReadNumber) : throw new InvalidDataException();
        return ($"in {string.Join(", ", allowed.Select(one => NumberFormat.Number(one)))}", allowed.Contains);
    }

    private CheckRow Check(string series, double? actual)
    {
        var rule = $"{figure.Name} {condition.Text}";
        var (verdict, outcome) = actual switch
        {
            null => (CheckVerdict.NoData, "has no request to go by"),
            { } value when condition.Holds(value) => (CheckVerdict.Pass, $"held, at {NumberFormat.Number(value)}"),
            { } value => (CheckVerdict.Fail, $"was breached, at {NumberFormat.Number(value)}"),
        };
        return new CheckRow(
            series,
            rule,
            verdict,
            new CheckReason.ToolCheck($"Gatling's assertion '{rule}' {outcome}.")
        );
    }
}
