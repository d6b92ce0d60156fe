using System.Management.Automation;
using PerfOps.Engine.Steps;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Values;

namespace PerfOps.Scripting;

/// <summary>Reads what a watching script returns: a number, or a table of names and numbers.</summary>
internal static class WatchScriptOutput
{
    public static IEnumerable<MetricSample> Readings(PSObject? output)
    {
        var node = ObjectData.From(output, default);
        var entries = node is MapNode map ? map.Entries : [new MapEntry("value", default, node)];
        foreach (var entry in entries)
        {
            if (entry.Value is ScalarNode { Number: { } value })
            {
                var name = CustomMetrics.Normalise(entry.Key);
                yield return new MetricSample(name, value, UnitOf(name));
            }
        }
    }

    private static string UnitOf(string name)
    {
        if (name.EndsWith("percent", StringComparison.Ordinal) || name == "cpu")
        {
            return Units.Percent;
        }

        if (NetworkMetrics.Includes(name))
        {
            return Units.BytesPerSecond;
        }

        return name.EndsWith("bytes", StringComparison.Ordinal) || name == "memory" ? Units.Bytes : Units.Count;
    }
}
