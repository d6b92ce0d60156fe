using System.Net.Sockets;
using System.Security.Authentication;
using PerfOps.Engine.Steps;

namespace PerfOps.Protocols.Http.Connections;

/// <summary>Names the cause of a request that got no proper answer.</summary>
internal static class HttpFailures
{
    private const string OutOfPorts =
        "This machine ran out of ports. Those failures are the generator's fault, not the "
        + "target's: let connections be reused, or lower the load.";

    private const string OutOfHandles =
        "This machine ran out of file handles. Those failures are the generator's "
        + "fault, not the target's: raise the limit on open files, or lower the load.";

    public static StepFailure Classify(Exception error, Uri uri)
    {
        var kind = (error as HttpRequestException)?.HttpRequestError ?? (error as HttpIOException)?.HttpRequestError;
        var root = error.GetBaseException();
        var host = uri.Authority;
        var isConnecting = kind is HttpRequestError.ConnectionError;
        return (kind, Find<SocketException>(error)?.SocketErrorCode) switch
        {
            (
                _,
                SocketError.AddressNotAvailable
                    or SocketError.AddressAlreadyInUse
                    or SocketError.NoBufferSpaceAvailable
            ) => new("Generator out of ports", root.Message, GeneratorWarning: OutOfPorts),
            (_, SocketError.TooManyOpenSockets) => new(
                "Generator out of file handles",
                root.Message,
                GeneratorWarning: OutOfHandles
            ),
            (HttpRequestError.NameResolutionError, _) => new("Name not found", $"{uri.Host} does not resolve.", true),
            (_, SocketError.ConnectionRefused) => new("Connection refused", $"Nothing listens on {host}.", true),
            (_, SocketError.TimedOut) when isConnecting => new("Connect timeout", $"{host} does not answer.", true),
            (_, SocketError.ConnectionReset or SocketError.ConnectionAborted or SocketError.Shutdown) => new(
                "Connection reset",
                $"{host} broke off the connection."
            ),
            (HttpRequestError.ConnectionError, _) => new("Cannot connect", $"{host}: {root.Message}", true),
            (HttpRequestError.SecureConnectionError, _) => Tls(error, host),
            (HttpRequestError.VersionNegotiationError, _) => new(
                "HTTP version refused",
                $"{host} does not speak HTTP/2.",
                true
            ),
            (HttpRequestError.ResponseEnded, _) => new(
                "Connection closed",
                $"{host} hung up before the answer was whole."
            ),

            // These messages quote what the server sent, which may be a cookie or a token.
            (HttpRequestError.InvalidResponse, _) => new(
                "Invalid response",
                $"{host} sent something that is not HTTP."
            ),
            (HttpRequestError.HttpProtocolError, _) => new("HTTP/2 protocol error", root.Message),
            (HttpRequestError.ConfigurationLimitExceeded, _) => new("Headers too large", "They are over 64 KB."),
            _ => new("Request failed", root.Message),
        };
    }

    /// <summary>The error itself or the first of its causes that is of a type.</summary>
    public static T? Find<T>(Exception? error)
        where T : Exception => error is null ? null : error as T ?? Find<T>(error.InnerException);

    private static StepFailure Tls(Exception error, string host)
    {
        var message = (Find<AuthenticationException>(error) ?? error.GetBaseException()).Message;

        if (message.Contains("certificate", StringComparison.OrdinalIgnoreCase))
        {
            return new(
                "TLS certificate rejected",
                $"{host}: {message.TrimEnd('.')}. Name its authority with -CaFile, or accept it with "
                    + "-SkipCertificateCheck.",
                true
            );
        }

        return new("TLS handshake failed", $"{host}: {error.GetBaseException().Message}", true);
    }
}
