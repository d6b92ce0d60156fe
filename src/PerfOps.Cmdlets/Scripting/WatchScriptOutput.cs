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
    public static IEnumerable<MetricSample> Readings(PSObject? output) =>
        from entry in ObjectData.From(output, default) is var node && node is MapNode map
            ? map.Entries
            : [new MapEntry("value", default, node)]
        let name = CustomMetrics.Normalise(entry.Key)
        let value = (entry.Value as ScalarNode)?.Number
        where value is not null
        select new MetricSample(name, value.Value, UnitOf(name));

    private static string UnitOf(string name)
    {
        if (name.EndsWith("percent", StringComparison.Ordinal) || name == "cpu")
        {
            return Units.Percent;
        }

        return name.EndsWith("bytes", StringComparison.Ordinal) || name == "memory" ? Units.Bytes : Units.Count;
    }
}
