namespace PerfOps.Parsing;

/// <summary>What kind of single value a <see cref="ScalarNode"/> holds.</summary>
internal enum ScalarKind
{
    Text,
    Number,
    Boolean,
    Null,

    /// <summary>Text from a secure string.</summary>
    Secret,
}
