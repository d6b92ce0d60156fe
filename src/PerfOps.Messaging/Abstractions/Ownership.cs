namespace PerfOps.Messaging.Abstractions;

internal enum Ownership
{
    /// <summary>It does not exist yet, or reading it takes nothing from anybody.</summary>
    Free,

    /// <summary>It exists, and what is consumed from it is gone.</summary>
    Foreign,

    /// <summary>The protocol cannot tell.</summary>
    Unknown,
}
