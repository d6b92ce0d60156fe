using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Scaffolding;

/// <summary>Copies recorded requests into a plan, with an environment variable in the place of each secret.</summary>
internal sealed partial class SecretScrubber
{
    private readonly SortedSet<string> variables = new(StringComparer.Ordinal);
    private readonly Dictionary<string, string> byValue = [];

    public IEnumerable<string> Notes =>
        variables.Count == 0
            ? []
            :
            [
                $"Secrets were left out. Set {string.Join(", ", variables)} before a run, "
                    + "or extract them from an earlier step.",
            ];

    public string Placeholder(string name)
    {
        var variable = "PERF_" + NotWord().Replace(name.ToUpperInvariant(), "_").Trim('_');
        variables.Add(variable);
        return $"{{{{env.{variable}}}}}";
    }

    /// <summary>Notes a value as secret, so that it is left out wherever else it turns up.</summary>
    public void Learn(string name, string value)
    {
        if (value.Length >= 8)
        {
            byValue.TryAdd(value, name);
        }
    }

    public string Value(string name, string value)
    {
        if (Secrets.IsSecretName(name) || Jwt().IsMatch(value))
        {
            return Placeholder(name);
        }

        return byValue.FirstOrDefault(known => value.Contains(known.Key, StringComparison.Ordinal)).Value is { } source
            ? Placeholder(source)
            : TemplateReader.Literal(value);
    }

    public string PathAndQuery(Uri uri)
    {
        var path = string.Join('/', uri.AbsolutePath.Split('/').Select(PathSegment));
        if (uri.Query.Length <= 1)
        {
            return path;
        }

        var parameters = uri.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries);
        return $"{path}?{string.Join('&', parameters.Select(QueryParameter))}";
    }

    public DataNode Data(DataNode node, string name = "value") =>
        node switch
        {
            MapNode map => map with
            {
                Entries =
                [
                    .. map.Entries.Select(entry =>
                        entry with
                        {
                            Value = Data(entry.Value, Secrets.IsSecretName(name) ? $"{name}_{entry.Key}" : entry.Key),
                        }
                    ),
                ],
            },
            ListNode list => list with { Items = [.. list.Items.Select(item => Data(item, name))] },
            ScalarNode { Kind: ScalarKind.Text or ScalarKind.Number } scalar
                when Value(name, scalar.Text) is var safe && safe != scalar.Text => PlanDocumentBuilder.Node(safe),
            _ => node,
        };

    [GeneratedRegex("[^A-Z0-9]+")]
    private static partial Regex NotWord();

    [GeneratedRegex(@"eyJ[\w-]{8,}\.[\w-]*\.")]
    private static partial Regex Jwt();

    private string PathSegment(string segment)
    {
        // What follows a semicolon is usually a session id.
        var name = segment.Split(';')[0];
        var isToken = Secrets.MaskTokens("/" + name) != "/" + name;
        return isToken ? Placeholder("PATH_KEY") : Value("path", name);
    }

    private string QueryParameter(string parameter)
    {
        if (parameter.Split('=', 2) is not [var name, var value])
        {
            return Value("query", parameter);
        }

        // A value that is no secret keeps its escapes.
        var scrubbed = Value(Uri.UnescapeDataString(name), Uri.UnescapeDataString(value));
        var isSecret = scrubbed.StartsWith("{{env.", StringComparison.Ordinal);
        return $"{name}={(isSecret ? scrubbed : value)}";
    }
}
