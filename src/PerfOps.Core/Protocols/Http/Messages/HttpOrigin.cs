namespace PerfOps.Protocols.Http.Messages;

/// <summary>The scheme, host and port that a request goes to.</summary>
/// <param name="Host">In ASCII, and without the brackets of an IPv6 address.</param>
internal sealed record HttpOrigin(bool IsTls, string Host, int Port)
{
    public bool HasDefaultPort => Port == (IsTls ? 443 : 80);

    /// <summary>The host and port, as a Host header has them.</summary>
    public string Authority { get; } = AuthorityOf(IsTls, Host, Port);

    public static HttpOrigin Of(Uri uri) => new(uri.Scheme == Uri.UriSchemeHttps, uri.IdnHost, uri.Port);

    public override string ToString() => $"{(IsTls ? "https" : "http")}://{Authority}";

    private static string AuthorityOf(bool isTls, string host, int port)
    {
        var name = host.Contains(':') ? $"[{host}]" : host;
        return port == (isTls ? 443 : 80) ? name : $"{name}:{port}";
    }
}
