using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PerfOps.Protocols.Http.Connections;

/// <summary>The addresses of one host, with the family that last took a connection first. Thread-safe.</summary>
internal sealed class HostAddresses(string host)
{
    // Connections that open together share one look-up, so that a load test is not also one of the name server.
    private static readonly TimeSpan LookUpLifetime = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private Task<IPAddress[]>? lookUp;
    private long lookedUpAt;

    public AddressFamily? ReachedFamily { get; set; }

    /// <exception cref="SocketException">The name does not resolve.</exception>
    public async Task<IPAddress[]> FindAsync(CancellationToken cancellation)
    {
        var found = await LookUp().WaitAsync(cancellation);
        if (found.Length == 0)
        {
            throw new SocketException((int)SocketError.HostNotFound);
        }

        // Most local servers listen on IPv4 alone, and Windows takes two seconds to report a refused connection.
        return
        [
            .. found
                .OrderByDescending(address => address.AddressFamily == ReachedFamily)
                .ThenBy(address => address.Equals(IPAddress.IPv6Loopback)),
        ];
    }

    private Task<IPAddress[]> LookUp()
    {
        lock (gate)
        {
            if (lookUp is null || (lookUp.IsCompleted && Stopwatch.GetElapsedTime(lookedUpAt) > LookUpLifetime))
            {
                lookUp = Dns.GetHostAddressesAsync(host);
                lookedUpAt = Stopwatch.GetTimestamp();
            }

            return lookUp;
        }
    }
}
