namespace PerfOps.Parsing;

internal enum ScalarKind
{
    Text,
    Number,
    Boolean,
    Null,

    /// <summary>Text from a secure string.</summary>
    Secret,
}
