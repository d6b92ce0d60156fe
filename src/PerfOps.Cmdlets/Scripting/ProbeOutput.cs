using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Documents;
using PerfOps.Load;
using PerfOps.Results;

namespace PerfOps.Scripting;

/// <summary>Reads what a watching script returns: a number, or a table of names and numbers.</summary>
internal static class ProbeOutput
{
    public static IEnumerable<Reading> Readings(PSObject? output) =>
        from entry in ObjectData.From(output, default) is var node && node is MapNode map
            ? map.Entries
            : [new MapEntry("value", default, node)]
        let name = CustomMetrics.Normalise(entry.Key)
        let value = (entry.Value as ScalarNode)?.Number
        where value is not null
        select new Reading(name, value.Value, UnitOf(name));

    private static string UnitOf(string name) =>
        name.EndsWith("percent", StringComparison.Ordinal) || name == "cpu" ? Units.Percent
        : name.EndsWith("bytes", StringComparison.Ordinal) || name == "memory" ? Units.Bytes
        : Units.Count;
}
