using System.Management.Automation.Language;

namespace PerfOps.Values.Literals;

/// <summary>The way from a value to a part of it: keys of tables as text, and places in lists as numbers.</summary>
internal sealed class ValuePath(params object[] parts)
{
    /// <summary>Stands for a key that is worked out while the script runs.</summary>
    public const string AnyKey = "*";

    public int? Index => parts is [int index, ..] ? index : null;

    public bool HasKeys => parts.Any(part => part is string);

    public static string KeyOf(Ast key) => key is StringConstantExpressionAst text ? text.Value : AnyKey;

    public ValuePath Then(object part) => new([.. parts, part]);

    public ValuePath Under(string key) => new([key, .. parts]);

    /// <summary>The same part of any item of a list.</summary>
    public ValuePath WithoutIndex() => new([.. parts.SkipWhile(part => part is int)]);

    /// <summary>The rest of the way inside a table's entry; null when the way does not lead through that key.</summary>
    public ValuePath? Inside(string key)
    {
        object[] rest = [.. parts.SkipWhile(part => part is int)];
        return rest is [string wanted, ..] && Matches(wanted, key) ? new ValuePath(rest[1..]) : null;
    }

    public override string ToString() => string.Join('.', parts);

    // A parameter can be named by its first letters, or in the plural.
    private static bool Matches(string wanted, string key) =>
        wanted == AnyKey
        || key == AnyKey
        || wanted.StartsWith(key, StringComparison.OrdinalIgnoreCase)
        || key.Equals(wanted + "s", StringComparison.OrdinalIgnoreCase);
}
