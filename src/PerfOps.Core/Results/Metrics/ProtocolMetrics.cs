namespace PerfOps.Results;

/// <summary>
/// The metrics that protocols report for some steps. They are stored as a script's own are, and a rule may name them
/// before it is known whether a run will have them.
/// </summary>
internal static class ProtocolMetrics
{
    /// <summary>Starts the name of each entry of a Server-Timing header.</summary>
    public const string ServerPrefix = "server_";

    public const string FirstEvent = "first_event";
    public const string EventGap = "event_gap";
    public const string Events = "events";
    public const string EventsPerSecond = "events_per_second";

    /// <summary>Whether a name is one of them, or a statistic of one.</summary>
    public static bool Includes(string name) =>
        name.StartsWith(ServerPrefix, StringComparison.OrdinalIgnoreCase) || IsOfStream(name.ToLowerInvariant());

    public static bool IsOfStream(string name) =>
        (Statistic.Split(name)?.Of ?? name) is FirstEvent or EventGap or Events or EventsPerSecond;
}
