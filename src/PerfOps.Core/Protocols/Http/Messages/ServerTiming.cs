using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Engine.Steps;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>Makes metrics of the times that a server states in its Server-Timing header.</summary>
internal static partial class ServerTiming
{
    private const int MaxEntries = 20;
    private const int MaxNameLength = 40;

    /// <summary>An entry with no duration is passed over, and entries of one name add up.</summary>
    /// <returns>Null when the reply states none.</returns>
    public static List<MetricSample>? Of(HttpReply reply) =>
        reply.Header(ReplyParts.ServerTiming) is { } header ? Parse(header) : null;

    private static List<MetricSample>? Parse(string header)
    {
        var times = new Dictionary<string, double>();
        foreach (var entry in Description().Replace(header, "").Split(',').Take(MaxEntries))
        {
            var parts = entry.Split(';', StringSplitOptions.TrimEntries);
            var duration = parts
                .Skip(1)
                .Select(part => part.Split('=', StringSplitOptions.TrimEntries))
                .FirstOrDefault(IsDuration);
            var isTimed = double.TryParse(
                duration?[1].Trim('"'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var milliseconds
            );
            if (isTimed && milliseconds is >= 0 and < 1e10 && parts[0].Length is > 0 and <= MaxNameLength)
            {
                var name = ProtocolMetrics.ServerPrefix + CustomMetrics.Normalise(parts[0]);
                times[name] = times.GetValueOrDefault(name) + milliseconds;
            }
        }

        return times.Count == 0
            ? null
            : [.. times.Select(time => new MetricSample(time.Key, time.Value, Units.Milliseconds))];
    }

    private static bool IsDuration(string[] parameter) =>
        parameter is [var name, _] && name.Equals("dur", StringComparison.OrdinalIgnoreCase);

    // A description in quotes may hold commas and semicolons.
    [GeneratedRegex(@";\s*desc\s*=\s*""(\\.|[^""\\])*""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Description();
}
