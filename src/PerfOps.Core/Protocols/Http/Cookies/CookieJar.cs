using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Cookies;

/// <summary>One user's cookies, kept and sent as a browser would.</summary>
internal sealed class CookieJar
{
    // Browsers keep about this many for a site.
    private const int MaxCookies = 180;

    // In the order in which they were first set.
    private readonly List<StoredCookie> cookies = [];

    /// <summary>The request with the cookies of the iteration's user, except those that it states itself.</summary>
    public static PreparedRequest AddTo(PreparedRequest request, Iteration iteration)
    {
        var header = Of(iteration)?.HeaderFor(request, iteration.Now) ?? "";
        return header.Length == 0 ? request : request with { Cookies = header };
    }

    /// <summary>Stores the cookies that a reply sets, for the iteration's user.</summary>
    public static void Store(PreparedRequest request, HttpReply reply, Iteration iteration, RefusedCookies refused)
    {
        foreach (var (name, value) in reply.Headers)
        {
            if (name != ReplyParts.SetCookie || new SetCookieHeader(value) is not { IsEmpty: false } header)
            {
                continue;
            }

            if (header.FindRefusal(request) is { } refusal)
            {
                refused.Add(header.Name, refusal);
                continue;
            }

            var jar = Of(iteration) ?? iteration.VirtualUser.Session<CookieJar>();
            var now = iteration.Now;
            jar.Put(header.ToCookie(request, now), now);
        }
    }

    /// <summary>The value of a user's cookie. Of several with that name, it is the one that fits best.</summary>
    public static string? Find(string name, PreparedRequest request, Iteration iteration)
    {
        var now = iteration.Now;
        var found = Of(iteration)
            ?.cookies.Where(cookie => cookie.Name == name && !cookie.HasExpired(now))
            .MaxBy(cookie => (cookie.GoesWith(request), cookie.Domain == request.HostName, cookie.Path.Length));
        return found is null ? null : HeaderBytes.ToText(found.Pair[(name.Length + 1)..]);
    }

    /// <summary>The jar of an iteration's user, who starts with the cookies that the set-ups got.</summary>
    private static CookieJar? Of(Iteration iteration)
    {
        if (iteration.VirtualUser.FindSession<CookieJar>() is { } own)
        {
            return own;
        }

        var ofSetUp = iteration.ScenarioSetupUser?.FindSession<CookieJar>()
            ?? iteration.UserPool.SetupUser.FindSession<CookieJar>();
        return ofSetUp is null ? null : GiveTo(iteration.VirtualUser, ofSetUp.cookies);
    }

    private static CookieJar GiveTo(VirtualUser user, List<StoredCookie> cookies)
    {
        var jar = user.Session<CookieJar>();
        jar.cookies.AddRange(cookies);
        return jar;
    }

    private string HeaderFor(PreparedRequest request, DateTimeOffset now)
    {
        var statedNames = request.Cookies?.Split(';').Select(pair => pair.Split('=')[0].Trim()).ToList();
        var pairs = cookies
            .Where(cookie => !cookie.HasExpired(now) && cookie.GoesWith(request))
            .Where(cookie => statedNames?.Contains(cookie.Name) != true)
            .OrderByDescending(cookie => cookie.Path.Length)
            .Select(cookie => cookie.Pair);
        return string.Join("; ", request.Cookies is null ? pairs : pairs.Prepend(request.Cookies));
    }

    private void Put(StoredCookie cookie, DateTimeOffset now)
    {
        var index = cookies.FindIndex(stored => stored.IsReplacedBy(cookie));
        if (index < 0)
        {
            cookies.Add(cookie);
        }
        else
        {
            cookies[index] = cookie;
        }

        // A server deletes a cookie by setting it with a time that has passed.
        cookies.RemoveAll(stored => stored.HasExpired(now));
        if (cookies.Count > MaxCookies)
        {
            cookies.RemoveAt(0);
        }
    }
}
