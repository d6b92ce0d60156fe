using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Cookies;

/// <summary>A cookie as RFC 6265 has a browser store it. It is a class, since a record would print its value.</summary>
/// <param name="name">As <see cref="HeaderBytes"/>, like the value. It may be empty.</param>
internal sealed class StoredCookie(string name, string value)
{
    public string Name => name;

    /// <summary>What it adds to a Cookie header.</summary>
    public string Pair { get; } = name.Length == 0 ? value : $"{name}={value}";

    public required string Domain { get; init; }

    /// <summary>Whether it named no domain, and so does not go to the subdomains of its host.</summary>
    public bool IsHostOnly { get; init; }

    public required string Path { get; init; }

    public bool IsSecure { get; init; }

    /// <summary>Null for a cookie that lasts as long as its user.</summary>
    public DateTimeOffset? Expires { get; init; }

    /// <summary>The port that set it, as <see cref="CookieScope.PortOf"/> gives it.</summary>
    public int Port { get; init; }

    public bool HasExpired(DateTimeOffset now) => Expires <= now;

    public bool IsReplacedBy(StoredCookie other) =>
        (Name, Domain, IsHostOnly, Path) == (other.Name, other.Domain, other.IsHostOnly, other.Path);

    public bool GoesWith(PreparedRequest request)
    {
        var host = request.HostName;
        var fitsHost = IsHostOnly ? host == Domain : CookieScope.IsInDomain(host, Domain);

        // Ports share their cookies, as in a browser, but a reply that names another port cannot have them sent there.
        var fitsPort = request.IsTrusted || !IsHostOnly || Port == CookieScope.PortOf(request);
        return fitsHost
            && fitsPort
            && CookieScope.IsUnderPath(request, Path)
            && (!IsSecure || CookieScope.IsSecure(request));
    }
}
