using PerfOps.Documents;
using PerfOps.Plans;

namespace PerfOps.Binding;

/// <summary>A plan's data, and all that is needed to read it.</summary>
internal sealed record PlanSource(DataNode Document, string? Name, Fields Parameters, PlanSurroundings Surroundings);

/// <summary>Gathers a plan from a cmdlet's parameters: a file, a URL or scenario objects, with settings on top.</summary>
/// <param name="baseUri">The parameter that holds the base URL.</param>
internal sealed class PlanBinder(Arguments arguments, Action<string> warn, string baseUri = "BaseUri")
{
    private static readonly string[] RequestKeys = ["Method", "Body", "ContentType", "ExpectStatus"];

    /// <param name="scenarios">Empty for a file or a URL.</param>
    public PlanSource Bind(IReadOnlyList<PerfScenario> scenarios)
    {
        var (path, uri) = (arguments["Path"], arguments["Uri"]);
        if (uri is not null && (path is not null || scenarios.Count > 0))
        {
            throw uri.Error("give a plan or a URL, not both. To point a plan at a host, use -BaseUri.");
        }

        if ((path ?? uri) is { } target && string.IsNullOrWhiteSpace(target.Text()))
        {
            throw target.Error("the value is empty.");
        }

        var settings = Settings();
        var here = new PlanSurroundings(arguments.Folder, Environment.GetEnvironmentVariable);
        if (scenarios.Count == 0 && (path is null || IsUrl(path.Text())))
        {
            return new PlanSource(Holding([OfUrl(path ?? uri, settings)]), null, settings, here);
        }

        if (RequestKeys.Select(key => arguments[key]).FirstOrDefault(field => field is not null) is { } misplaced)
        {
            throw misplaced.Error("this describes a single URL. In a plan, set it on the step.");
        }

        if (scenarios.Count > 0)
        {
            return new PlanSource(Holding(scenarios.Select(scenario => scenario.Node)), null, settings, here);
        }

        var file = arguments.ResolvePath(path!.Text());
        return new PlanSource(
            DataFile.Read(file, warn),
            NameOf(file),
            settings,
            here with
            {
                Folder = Path.GetDirectoryName(file)!,
            }
        );
    }

    /// <summary>"api" for api.perf.psd1.</summary>
    public static string NameOf(string file) =>
        Path.GetFileNameWithoutExtension(file) is var name && name.EndsWith(".perf", StringComparison.OrdinalIgnoreCase)
            ? name[..^".perf".Length]
            : name;

    private MapNode Holding(IEnumerable<MapNode> scenarios) =>
        new(arguments.At, [new MapEntry("Scenarios", arguments.At, new ListNode(arguments.At, [.. scenarios]))]);

    private MapNode OfUrl(Field? url, Fields settings)
    {
        if (url is not null && Address.IsAbsolute(url.Text()) && settings["BaseUri"] is { } unused)
        {
            throw unused.Error($"the URL already names its host. Give only a path with -{baseUri}, such as /health.");
        }

        if (
            url is null
            && settings["BaseUri"] is null
            && string.IsNullOrEmpty(Environment.GetEnvironmentVariable(UrlReader.BaseVariable))
        )
        {
            throw arguments.At.Error("there is nothing to test. Give a URL, a plan file or scenarios.");
        }

        var step = arguments.Map(RequestKeys, ("Path", url?.Node ?? new ScalarNode(arguments.At, ScalarKind.Text, "")));
        return arguments.Map(["Name"], ("Steps", step));
    }

    private bool IsUrl(string text) =>
        Address.IsAbsolute(text)
        || (
            !DataFile.HasKnownExtension(text)
            && UrlReader.LooksLikeUrl(text)
            && !File.Exists(text.StartsWith('/') ? arguments.ResolvePath(text) : null)
        );

    // -Token and -Credential are the short forms of -Auth that Invoke-WebRequest's users expect.
    private Fields Settings()
    {
        var auth = new Field(arguments.Map(["Auth", "Token", "Credential"]), "")
            .OpenMap()
            .OneOf("Auth", "Token", "Credential") switch
        {
            ("Token", var token) => new MapNode(token.At, [new MapEntry("Bearer", token.At, token.Node)]),
            var other => other?.Value.Node,
        };
        var keys = PlanKeys.Plan.Except(["Auth", "Certificate", "BaseUri"]);
        return new Field(
            arguments.Map(
                keys,
                ("Auth", auth),
                ("BaseUri", arguments[baseUri]?.Node),
                ("Certificate", arguments.File("Certificate"))
            ),
            ""
        ).OpenMap();
    }
}
