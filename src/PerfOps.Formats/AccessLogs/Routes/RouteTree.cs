namespace PerfOps.Formats.AccessLogs.Routes;

/// <summary>
/// Folds a path into its route. It learns where paths vary too much to name resources, as slugs and user names do.
/// </summary>
internal sealed class RouteTree
{
    /// <summary>The room that <see cref="Fold"/> needs.</summary>
    public const int MaxRouteLength = MaxDepth * 50;

    private const int MaxDepth = 12;
    private const int MaxNodes = 50_000;

    // More different names than this at one place are ids. The top of a site or of an API has more real ones.
    private const int MaxNames = 30;
    private const int MaxTopNames = 150;

    // These stand beside ids, as in /users/me.
    private static readonly HashSet<string> Keywords =
    [
        "me",
        "new",
        "all",
        "search",
        "count",
        "list",
        "login",
        "logout",
    ];

    private readonly Node root = new(MaxTopNames);
    private int nodeCount;

    public void Learn(ReadOnlySpan<char> path)
    {
        if (nodeCount >= MaxNodes || path.Count('/') > MaxDepth)
        {
            return;
        }

        var node = root;
        path = path[1..];
        foreach (var range in path.Split('/'))
        {
            var segment = PathSegments.WithoutParameters(path[range]);
            var name = IsId(segment, node) ? PathSegments.Id : segment.ToString();
            if (!node.Children.ContainsKey(name))
            {
                node.Children[name] = new Node(IsTopOfApi(name) ? MaxTopNames : MaxNames);
                nodeCount++;
                node.FoldIfWide();
            }

            node = node.Children.GetValueOrDefault(name) ?? node.Children[PathSegments.Id];
        }
    }

    /// <returns>How many characters were written, which is 0 for a path that is too deep to be a route.</returns>
    public int Fold(ReadOnlySpan<char> path, Span<char> route)
    {
        var length = 0;
        var depth = 0;
        var node = root;
        path = path[1..];
        foreach (var range in path.Split('/'))
        {
            depth++;
            if (depth > MaxDepth)
            {
                return 0;
            }

            var segment = PathSegments.WithoutParameters(path[range]);
            var isId = IsId(segment, node);
            var name = isId ? PathSegments.Id : segment;
            var extension = isId ? PathSegments.ExtensionOf(segment) : [];
            route[length] = '/';
            name.CopyTo(route[(length + 1)..]);
            extension.CopyTo(route[(length + 1 + name.Length)..]);
            length += 1 + name.Length + extension.Length;
            node = node?.Child(name);
        }

        return length;
    }

    private static bool IsTopOfApi(string name) => name is "api" or "rest" or ['v', >= '0' and <= '9', ..];

    private static bool IsName(ReadOnlySpan<char> segment) =>
        segment.IsEmpty || Keywords.GetAlternateLookup<ReadOnlySpan<char>>().Contains(segment);

    private static bool IsId(ReadOnlySpan<char> segment, Node? parent) =>
        (parent?.IsWide == true && !IsName(segment)) || PathSegments.IsId(segment);

    private sealed class Node(int maxNames)
    {
        public Dictionary<string, Node> Children { get; } = [];

        public bool IsWide { get; private set; }

        public Node? Child(ReadOnlySpan<char> name) =>
            Children.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var child) ? child : null;

        /// <summary>Makes one child of all that are no keywords, if there are too many.</summary>
        public void FoldIfWide()
        {
            IsWide |= Children.Count > maxNames;
            if (!IsWide)
            {
                return;
            }

            Children.TryAdd(PathSegments.Id, new Node(MaxNames));
            foreach (var name in Children.Keys.Where(name => name != PathSegments.Id && !IsName(name)).ToList())
            {
                Children[PathSegments.Id].Absorb(Children[name]);
                Children.Remove(name);
            }
        }

        private void Absorb(Node other)
        {
            IsWide |= other.IsWide;
            foreach (var (name, child) in other.Children)
            {
                if (!Children.TryAdd(name, child))
                {
                    Children[name].Absorb(child);
                }
            }

            FoldIfWide();
        }
    }
}
