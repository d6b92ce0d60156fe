using System.Collections;
using System.Collections.Specialized;
using System.Diagnostics;
using System.Globalization;
using System.Management.Automation;
using System.Net;
using System.Security;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Binding;
using PerfOps.Parsing;
using PerfOps.Values.Literals;

namespace PerfOps.Values;

/// <summary>
/// Turns a PowerShell value into plan data, so that a parameter is read by the same code as a plan's key.
/// </summary>
internal static class ObjectData
{
    /// <param name="session">Where a script block's $using: values come from.</param>
    /// <param name="source">Where the text of an unquoted duration can be looked up.</param>
    public static DataNode From(
        object? value,
        Location at,
        SessionState? session = null,
        ValueSource? source = null,
        int depth = 0
    )
    {
        if (depth > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        MapEntry Entry(object key, object? item) =>
            new(Invariant(key), at, From(item, at, session, source?.Entry(Invariant(key)), depth + 1));

        return value switch
        {
            PSObject { BaseObject: PSCustomObject } custom => new MapNode(
                at,
                [.. custom.Properties.Select(property => Entry(property.Name, property.Value))]
            ),
            PSObject argument when TypedText(argument) is { } text => Suffixed(argument.BaseObject, at, () => text),
            PSObject wrapped => From(wrapped.BaseObject, at, session, source, depth),
            IDictionary table => new MapNode(at, [.. Keys(table).Select(key => Entry(key, table[key]))]),
            PerfStep step => step.Node,
            PSCredential credential => new MapNode(
                at,
                [Entry("User", credential.UserName), Entry("Password", credential.Password)]
            ),
            ScriptBlock script when session is not null => new ObjectNode(at, new PortableScript(script, session)),
            Process process => Scalar(process.Id, at),
            FileInfo file => new ObjectNode(at, new NamedFile(file.FullName)),
            byte[] or X509Certificate2 => new ObjectNode(at, value),
            IEnumerable items and not string => new ListNode(
                at,
                [
                    .. items
                        .Cast<object?>()
                        .Select((item, index) => From(item, at, session, source?.Item(index), depth + 1)),
                ]
            ),
            not null when source is not null && ValueSource.MayHaveUnit(value) => Suffixed(
                value,
                at,
                source.LiteralOf(value)
            ),
            _ when source is not null => MaybeConverted(value, at, source),
            _ => Scalar(value, at),
        };
    }

    /// <summary>
    /// One row of a feed: a table, the properties of any other object, or a single value named "value".
    /// </summary>
    public static DataNode Row(object? row, Location at) =>
        (row is PSObject wrapped ? wrapped.BaseObject : row) switch
        {
            PSCustomObject or IDictionary => From(row, at),
            null or string or ValueType or SecureString => new MapNode(at, [new MapEntry("value", at, From(row, at))]),
            _ => new MapNode(
                at,
                [
                    .. PSObject
                        .AsPSObject(row)
                        .Properties.Where(property => property.IsGettable && property is not PSScriptProperty)
                        .Select(property => new MapEntry(
                            property.Name,
                            at,
                            Scalar(property.Value is DBNull ? null : property.Value, at)
                        )),
                ]
            ),
        };

    public static ScalarNode Scalar(object? value, Location at) =>
        value switch
        {
            null => new(at, ScalarKind.Null, ""),
            SwitchParameter flag => Scalar(flag.IsPresent, at),
            bool flag => new(at, ScalarKind.Boolean, flag ? "true" : "false"),
            SecureString secure => new(at, ScalarKind.Secret, new NetworkCredential("", secure).Password),
            int or long or short or byte or sbyte or uint or ulong or ushort or float or double or decimal => new(
                at,
                ScalarKind.Number,
                Invariant(value)
            ),
            DateTime or DateTimeOffset => new(
                at,
                ScalarKind.Text,
                ((IFormattable)value).ToString("o", CultureInfo.InvariantCulture)
            ),
            Uri uri => new(at, ScalarKind.Text, uri.OriginalString),
            _ => new(at, ScalarKind.Text, Invariant(value)),
        };

    /// <summary>A number that may have been typed as a duration. It stays a number for any other use.</summary>
    public static ScalarNode Suffixed(object number, Location at, Func<string?> literal) =>
        Scalar(number, at) with
        {
            Literal = literal,
        };

    // A [timespan] takes a number as ticks.
    private static ScalarNode MaybeConverted(object? value, Location at, ValueSource source)
    {
        var scalar = Scalar(value, at);
        var number = value is TimeSpan span ? span.Ticks : scalar.Number;
        return number is { } whole && double.IsInteger(whole) && scalar.Kind != ScalarKind.Secret
            ? scalar with
            {
                Literal = source.LiteralBehind(whole, scalar.Text),
            }
            : scalar;
    }

    // PowerShell keeps the text of a number that is a whole argument, and gives it back as the number's string.
    private static string? TypedText(PSObject argument)
    {
        if (!ValueSource.MayHaveUnit(argument.BaseObject))
        {
            return null;
        }

        var text = argument.ToString();
        return text.Any(char.IsLetter) ? text : null;
    }

    // A plain hashtable has another order in every process.
    private static IEnumerable<object> Keys(IDictionary table) =>
        table is IOrderedDictionary
            ? table.Keys.Cast<object>()
            : table.Keys.Cast<object>().OrderBy(Invariant, StringComparer.Ordinal);

    private static string Invariant(object value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
