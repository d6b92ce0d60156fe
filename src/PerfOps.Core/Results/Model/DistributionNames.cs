namespace PerfOps.Results;

/// <summary>The keys under which a series stores its histograms.</summary>
internal static class DistributionNames
{
    /// <summary>Successful requests, from when each was due.</summary>
    public const string Latency = "latency";

    /// <summary>Failed requests, from when each was due.</summary>
    public const string Failed = "failed";

    /// <summary>Successful requests, from when each was sent.</summary>
    public const string Service = "service";

    /// <summary>From due to sent: the generator's own delay.</summary>
    public const string Lag = "lag";

    /// <summary>The body of each successful reply, in bytes.</summary>
    public const string Size = "size";

    public const string Dns = "dns";
    public const string Connect = "connect";
    public const string Tls = "tls";
    public const string FirstByte = "first_byte";
    public const string Download = "download";

    /// <summary>The parts of a request. The first three have a sample only for each new connection.</summary>
    public static readonly string[] Phases = [Dns, Connect, Tls, FirstByte, Download];
}
