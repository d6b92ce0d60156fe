using System.Net.Sockets;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Words the native client's errors as <see cref="HttpClient"/> would throw them, so that both count the same causes.
/// </summary>
internal static class NativeErrors
{
    // Linux's EPIPE and ECONNRESET.
    private const int BrokenPipe = 32;
    private const int ConnectionReset = 104;

    public static HttpRequestException CannotConnect(SocketException cause) =>
        new(HttpRequestError.ConnectionError, null, cause);

    public static HttpRequestException Broken(int errorNumber)
    {
        var cause = errorNumber is BrokenPipe or ConnectionReset
            ? SocketError.ConnectionReset
            : SocketError.NetworkDown;
        return new HttpRequestException(HttpRequestError.Unknown, null, new SocketException((int)cause));
    }

    public static HttpRequestException Unreadable(ParseResult result) =>
        result == ParseResult.HeadTooLarge
            ? new HttpRequestException(HttpRequestError.ConfigurationLimitExceeded, "The headers are over 64 KB.")
            : new HttpRequestException(HttpRequestError.InvalidResponse);
}
