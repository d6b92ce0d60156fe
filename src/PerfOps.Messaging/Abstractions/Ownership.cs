namespace PerfOps.Messaging.Abstractions;

/// <summary>Whether consuming from a destination could take messages from somebody else.</summary>
internal enum Ownership
{
    /// <summary>It does not exist yet, or reading it takes nothing from anybody.</summary>
    Free,

    /// <summary>It exists, and what is consumed from it is gone.</summary>
    Foreign,

    /// <summary>Reading takes nothing, but what is published goes to an exchange that others may be bound to.</summary>
    Shared,

    /// <summary>The protocol cannot tell.</summary>
    Unknown,
}
