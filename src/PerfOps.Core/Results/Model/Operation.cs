namespace PerfOps.Results;

/// <summary>One thing that a service did, with what it cost a request on average.</summary>
/// <param name="Name">A statement, an address, a span or a method, with no literal or id in it.</param>
/// <param name="MsError">The standard error of <paramref name="Ms"/>.</param>
internal sealed record Operation(WorkKind Kind, string Name, double Ms, double MsError)
{
    /// <summary>Stands for the time in which a request was in the service, and in none of its spans.</summary>
    public const string OwnCode = "the service's own code";

    /// <summary>Stands for the operations beyond the limit on their number.</summary>
    public const string Other = "(other)";

    /// <summary>Stands for time that a method spent in the runtime itself, as on clearing new memory.</summary>
    public const string Runtime = "the runtime";

    /// <summary>Null for what a profile shows.</summary>
    public double? Calls { get; init; }

    /// <summary>Null unless it is an allocation.</summary>
    public double? Bytes { get; init; }

    /// <summary>The library call beneath a method, or the type that it allocated.</summary>
    public string? Detail { get; init; }

    /// <summary>A method's file, with its line where that is known.</summary>
    public string? Location { get; init; }
}
