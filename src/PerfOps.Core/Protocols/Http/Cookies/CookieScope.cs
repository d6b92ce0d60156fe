using System.Net;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Cookies;

/// <summary>The rules of RFC 6265 on which hosts and paths a cookie belongs to.</summary>
internal static class CookieScope
{
    /// <summary>The usual ports of http and https count as one, as sites move between them.</summary>
    public static int PortOf(PreparedRequest request) => request.Origin.HasDefaultPort ? 0 : request.Origin.Port;

    /// <summary>Whether a browser would trust the connection, as it does any to its own machine.</summary>
    public static bool IsSecure(PreparedRequest request)
    {
        if (request.Origin.IsTls)
        {
            return true;
        }

        var host = request.HostName;
        return IsInDomain(host, "localhost")
            || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
    }

    public static bool IsInDomain(string host, string domain)
    {
        if (!host.EndsWith(domain, StringComparison.Ordinal))
        {
            return false;
        }

        return host.Length == domain.Length || (host[^(domain.Length + 1)] == '.' && !IPAddress.TryParse(host, out _));
    }

    public static bool IsUnderPath(PreparedRequest request, string cookiePath)
    {
        var path = PathOf(request);
        return path.StartsWith(cookiePath, StringComparison.Ordinal)
            && (path.Length == cookiePath.Length || cookiePath.EndsWith('/') || path[cookiePath.Length] == '/');
    }

    /// <summary>The path of a cookie that names none: the folder of the request that set it.</summary>
    public static string DefaultPath(PreparedRequest request)
    {
        var path = PathOf(request);
        var lastSlash = path.LastIndexOf('/');
        return lastSlash <= 0 ? "/" : path[..lastSlash].ToString();
    }

    private static ReadOnlySpan<char> PathOf(PreparedRequest request)
    {
        var query = request.PathAndQuery.IndexOf('?');
        return query < 0 ? request.PathAndQuery : request.PathAndQuery.AsSpan(0, query);
    }
}
