namespace PerfOps.Results;

/// <summary>The bytes a second that pass a watched host's network interfaces, whatever reads them.</summary>
internal static class NetworkMetrics
{
    public const string Received = "network_received";
    public const string Sent = "network_sent";

    public static bool Includes(string name) => name is Received or Sent;
}
