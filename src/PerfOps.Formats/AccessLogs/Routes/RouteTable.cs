using System.Runtime.InteropServices;
using PerfOps.Formats.AccessLogs.Layouts;

namespace PerfOps.Formats.AccessLogs.Routes;

/// <summary>
/// Names each request by its method and route. The names are bounded, and go to the busiest routes at the log's start.
/// </summary>
internal sealed class RouteTable
{
    public const int MaxRoutes = 200;

    private const int LearntRequests = 100_000;
    private const int MaxCandidates = 20_000;

    // Scanners ask for thousands of paths that do not exist. A broken link is asked for again and again.
    private const int MaxRefusedRoutes = 20;

    private readonly RouteTree tree = new();
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private readonly char[] room = new char[RouteTree.MaxRouteLength + 32];

    /// <param name="read">Makes a pass over the log, of which only the start is read.</param>
    public RouteTable(Action<RequestVisitor> read)
    {
        var seen = 0;
        read(
            (scoped in request) =>
            {
                if (IsServed(request))
                {
                    tree.Learn(request.Path);
                }

                seen++;
                return seen < LearntRequests;
            }
        );

        var served = new Dictionary<string, long>(names.Comparer);
        var refused = new Dictionary<string, long>(names.Comparer);
        read(
            (scoped in request) =>
            {
                Count(IsServed(request) ? served : refused, Fold(request));
                seen--;
                return seen > 0;
            }
        );

        var brokenLinks = Busiest(refused).Where(name => !served.ContainsKey(name)).Take(MaxRefusedRoutes).ToList();
        names.UnionWith(Busiest(served).Take(MaxRoutes - brokenLinks.Count));
        names.UnionWith(brokenLinks);
    }

    /// <summary>Whether a route that the server knows was left without a name.</summary>
    public bool IsFull { get; private set; }

    /// <returns>Null for a request that belongs with all the others that have no route.</returns>
    public string? NameOf(scoped in LoggedRequest request)
    {
        var route = Fold(request);
        if (names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(route, out var name))
        {
            return name;
        }

        if (route.IsEmpty || !IsServed(request))
        {
            return null;
        }

        if (names.Count == MaxRoutes)
        {
            IsFull = true;
            return null;
        }

        name = route.ToString();
        names.Add(name);
        return name;
    }

    private static bool IsServed(scoped in LoggedRequest request) =>
        request.Status is not (400 or 403 or 404 or 405 or 444);

    private static IEnumerable<string> Busiest(Dictionary<string, long> counts) =>
        counts.OrderByDescending(pair => pair.Value).Select(pair => pair.Key);

    private static void Count(Dictionary<string, long> counts, ReadOnlySpan<char> route)
    {
        var lookup = counts.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!route.IsEmpty && (counts.Count < MaxCandidates || lookup.ContainsKey(route)))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(lookup, route, out _)++;
        }
    }

    private ReadOnlySpan<char> Fold(scoped in LoggedRequest request)
    {
        request.Method.CopyTo(room);
        var start = request.Method.Length + 1;
        room[start - 1] = ' ';
        var length = tree.Fold(request.Path, room.AsSpan(start));
        return room.AsSpan(0, length == 0 ? 0 : start + length);
    }
}
