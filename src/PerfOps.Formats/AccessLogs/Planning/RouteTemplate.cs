using PerfOps.Templates;

namespace PerfOps.Formats.AccessLogs.Planning;

/// <summary>A route's path with a placeholder for each value that varies, and real values for them.</summary>
internal sealed partial class RouteTemplate
{
    private readonly string[] segments;
    private readonly HashSet<string> columnNames = new(StringComparer.OrdinalIgnoreCase);

    public RouteTemplate(RouteSample route)
    {
        segments = route.Name[(route.Name.IndexOf(' ') + 1)..].Split('/');
        var requests = route.Targets.Select(LoggedUrl.WithoutLogEscapes).Select(Read).OfType<Request>().ToList();

        // One step has one query, so it takes the commonest set of names.
        var commonest = requests.GroupBy(request => string.Join('&', request.Names)).MaxBy(group => group.Count());
        var names = commonest?.First().Names ?? [];
        Rows = [.. commonest?.Select(request => request.Values) ?? []];
        HasOtherQueries = Rows.Count < requests.Count;

        var path = segments
            .Select(segment => IsId(segment) ? AddColumn("id") + segment[PathSegments.Id.Length..] : segment)
            .ToList();
        var query = names.Select(name => $"{name}={AddColumn(name)}").ToList();
        Path = string.Join('/', path) + (query.Count == 0 ? "" : "?" + string.Join('&', query));
    }

    public string Path { get; }

    public List<string> Columns { get; } = [];

    /// <summary>Empty when every request to the route had a private value in its path.</summary>
    public List<string[]> Rows { get; }

    /// <summary>The names in queries whose values are private.</summary>
    public SortedSet<string> PrivateNames { get; } = new(StringComparer.Ordinal);

    public bool HasOtherQueries { get; }

    public string ToCsv() =>
        string.Concat(
            Rows.Select(row => row.Select(Quoted)).Prepend(Columns).Select(cells => string.Join(',', cells) + "\n")
        );

    private static bool IsId(string segment) => segment.StartsWith(PathSegments.Id, StringComparison.Ordinal);

    private static string Quoted(string cell) =>
        cell.All(char.IsAsciiLetterOrDigit) ? cell : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    // Anybody can put text into a log, and a spreadsheet would run a cell that starts as a formula does.
    private static bool IsPlain(string value) =>
        !string.IsNullOrWhiteSpace(value) && !value.Any(char.IsControl) && !Formula().IsMatch(value);

    [GeneratedRegex(@"^\s*([=@]|[-+](?![\w.,-]*$))")]
    private static partial Regex Formula();

    private string AddColumn(string name)
    {
        var plain = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')).Trim('_');
        var stem =
            plain is [var first, ..]
            && char.IsAsciiLetter(first)
            && !Placeholders.Names.Contains(plain, StringComparer.OrdinalIgnoreCase)
                ? plain
                : $"q_{plain}";
        var column = UniqueNames.Take(stem, columnNames, separator: "");
        Columns.Add(column);
        return $"{{{{{column}}}}}";
    }

    /// <returns>Null when an id in the path is not fit for a feed.</returns>
    private Request? Read(string target)
    {
        var actual = target.Split('?', '#')[0].Split('/');
        var values = new List<string>();
        foreach (var (index, segment) in segments.Index().Where(segment => IsId(segment.Item)))
        {
            var extension = segment.Length - PathSegments.Id.Length;
            var value = Uri.UnescapeDataString(PathSegments.WithoutParameters(actual[index])[..^extension]);
            if (!IsPlain(value) || PrivateValues.IsPrivateSegment(actual[index - 1], value))
            {
                return null;
            }

            values.Add(value);
        }

        var names = new List<string>();
        var members = LoggedUrl
            .QueryOf(target)
            .Where(member => LoggedUrl.IsPlainName(member.Name) && IsPlain(member.Value));
        foreach (var (_, name, value) in members.OrderBy(member => member.Name, StringComparer.Ordinal))
        {
            if (PrivateValues.IsPrivate(name, value))
            {
                PrivateNames.Add(name);
            }
            else
            {
                names.Add(name);
                values.Add(value);
            }
        }

        return new Request([.. names], [.. values]);
    }

    /// <param name="Values">The ids in the path, and then the values of the names.</param>
    private sealed record Request(string[] Names, string[] Values);
}
