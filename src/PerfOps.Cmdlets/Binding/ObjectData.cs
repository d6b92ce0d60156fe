using System.Collections;
using System.Collections.Specialized;
using System.Globalization;
using System.Management.Automation;
using System.Net;
using System.Security;
using PerfOps.Documents;

namespace PerfOps.Binding;

/// <summary>Turns a PowerShell value into plan data, so that a parameter is read by the same code as a plan's key.</summary>
internal static class ObjectData
{
    public static DataNode From(object? value, Location at, int depth = 0)
    {
        if (depth > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        MapEntry Entry(object key, object? item) => new(Invariant(key), at, From(item, at, depth + 1));

        return value switch
        {
            PSObject { BaseObject: PSCustomObject } custom =>
                new MapNode(at, [.. custom.Properties.Select(property => Entry(property.Name, property.Value))]),
            PSObject wrapped => From(wrapped.BaseObject, at, depth),
            IDictionary table => new MapNode(at, [.. Keys(table).Select(key => Entry(key, table[key]))]),
            byte[] or ScriptBlock => throw at.Error("expected text or a table, not bytes or a script block."),
            IEnumerable items and not string =>
                new ListNode(at, [.. items.Cast<object?>().Select(item => From(item, at, depth + 1))]),
            _ => Scalar(value, at),
        };
    }

    public static ScalarNode Scalar(object? value, Location at) => value switch
    {
        null => new(at, ScalarKind.Null, ""),
        SwitchParameter flag => Scalar(flag.IsPresent, at),
        bool flag => new(at, ScalarKind.Boolean, flag ? "true" : "false"),
        SecureString secure => new(at, ScalarKind.Secret, new NetworkCredential("", secure).Password),
        int or long or short or byte or sbyte or uint or ulong or ushort or float or double or decimal =>
            new(at, ScalarKind.Number, Invariant(value)),
        DateTime or DateTimeOffset => new(at, ScalarKind.Text, ((IFormattable)value).ToString("o", CultureInfo.InvariantCulture)),
        Uri uri => new(at, ScalarKind.Text, uri.OriginalString),
        _ => new(at, ScalarKind.Text, Invariant(value)),
    };

    // A plain hashtable has another order in every process.
    private static IEnumerable<object> Keys(IDictionary table) => table is IOrderedDictionary
        ? table.Keys.Cast<object>()
        : table.Keys.Cast<object>().OrderBy(Invariant, StringComparer.Ordinal);

    private static string Invariant(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
