using System.Net;
using PerfOps.Engine.Users;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// One user's cookies. Browsers share them between the ports of a host; this keeps them to their port.
/// </summary>
internal sealed class CookieJar
{
    private const int MaxPorts = 16;

    private readonly Dictionary<int, CookieContainer> byPort = [];

    public static string? HeaderFor(Iteration iteration, Uri uri) =>
        Of(iteration, create: false)?.byPort.GetValueOrDefault(Port(uri))?.GetCookieHeader(uri);

    /// <summary>Stores the cookies that a response sets, for the iteration's user.</summary>
    public static void Store(Iteration iteration, Uri uri, HttpResponseMessage response)
    {
        if (
            !response.Headers.NonValidated.TryGetValues("Set-Cookie", out var headers)
            || Of(iteration, create: true)!.Container(Port(uri)) is not { } container
        )
        {
            return;
        }

        foreach (var header in headers)
        {
            try
            {
                container.SetCookies(uri, header);
            }
            catch (CookieException)
            {
                // A browser ignores a malformed cookie too.
            }
        }
    }

    // The usual ports of http and https count as one, as sites move between them.
    private static int Port(Uri uri) => uri.IsDefaultPort ? 0 : uri.Port;

    /// <summary>The jar of an iteration's user, who starts with the cookies that the run's set-up got.</summary>
    /// <param name="create">Whether to give an empty jar to a user who has none.</param>
    private static CookieJar? Of(Iteration iteration, bool create)
    {
        var user = iteration.VirtualUser;
        if (user.FindSession<CookieJar>() is { } own)
        {
            return own;
        }

        var jar = iteration.UserPool.SetupUser.FindSession<CookieJar>()?.Copy();
        if (jar is null && !create)
        {
            return null;
        }

        jar ??= new CookieJar();
        user.KeepSession(jar);
        return jar;
    }

    private CookieContainer? Container(int port)
    {
        if (byPort.Count < MaxPorts && !byPort.ContainsKey(port))
        {
            byPort[port] = new CookieContainer(capacity: 300, perDomainCapacity: 180, maxCookieSize: 16384);
        }

        return byPort.GetValueOrDefault(port);
    }

    private CookieJar Copy()
    {
        var copy = new CookieJar();
        foreach (var (port, container) in byPort)
        {
            copy.Container(port)!.Add(container.GetAllCookies());
        }

        return copy;
    }
}
