using System.Globalization;

namespace PerfOps.Results;

/// <summary>The status codes of gRPC, by the names under which results count them.</summary>
internal static class GrpcStatuses
{
    public const string Ok = "OK";
    public const string Unknown = "UNKNOWN";
    public const string DeadlineExceeded = "DEADLINE_EXCEEDED";
    public const string Unimplemented = "UNIMPLEMENTED";

    /// <summary>In the order of their numbers.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        Ok,
        "CANCELLED",
        Unknown,
        "INVALID_ARGUMENT",
        DeadlineExceeded,
        "NOT_FOUND",
        "ALREADY_EXISTS",
        "PERMISSION_DENIED",
        "RESOURCE_EXHAUSTED",
        "FAILED_PRECONDITION",
        "ABORTED",
        "OUT_OF_RANGE",
        Unimplemented,
        "INTERNAL",
        "UNAVAILABLE",
        "DATA_LOSS",
        "UNAUTHENTICATED",
    ];

    /// <summary>
    /// The name for a number, or for a name in any spelling, such as NotFound; null for anything else.
    /// </summary>
    public static string? Find(string text)
    {
        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var code))
        {
            return Names.ElementAtOrDefault(code);
        }

        static string Letters(string name) => name.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();
        return Names.FirstOrDefault(name => Letters(name) == Letters(text));
    }
}
