using PerfOps.Formats.Plans.QStorm;
using PerfOps.Messaging.Brokers;
using PerfOps.Messaging.Plans;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Storage;

namespace PerfOps.Binding;

/// <summary>Gathers a plan from a cmdlet's parameters: a file, a URL or scenario objects, with settings on top.</summary>
/// <param name="baseUri">The parameter that holds the base URL.</param>
internal sealed class PlanBinder(Arguments arguments, Action<string> warn, string baseUri = "BaseUri")
{
    private static readonly string[] RequestKeys = ["Method", "Body", "ContentType", "ExpectStatus"];
    private static readonly string[] QueueKeys = ["Queue", "Producers", "Consumers", "Option"];

    /// <summary>Whether only a queue run will do.</summary>
    public bool IsQueue { get; init; }

    /// <param name="scenarios">Empty for a file or a URL.</param>
    public PlanSource Bind(IReadOnlyList<PerfScenario> scenarios)
    {
        var path = arguments["Path"];
        var uri = arguments["Uri"];
        if (uri is not null && !IsQueue && (path is not null || scenarios.Count > 0))
        {
            throw uri.Error("give a plan or a URL, not both. To point a plan at a host, use -BaseUri.");
        }

        if ((path ?? uri) is { } target && string.IsNullOrWhiteSpace(target.Text()))
        {
            throw target.Error("the value is empty.");
        }

        if (
            (path ?? uri) is { } broker && BrokerList.IsBrokerUrl(broker.Text())
            || (path is null && scenarios.Count == 0 && (IsQueue || arguments["Queue"] is not null))
        )
        {
            return new PlanSource(
                arguments.Map([], ("Queue", arguments.Map([]))),
                null,
                Settings(path ?? uri, withQueue: true),
                Surroundings()
            );
        }

        var here = Surroundings();
        if (scenarios.Count == 0 && (path is null || IsUrl(path.Text())))
        {
            return IsQueue
                ? throw path!.Error("this is no broker's URL.")
                : new PlanSource(Holding([OfUrl(path ?? uri, Settings())]), null, Settings(), here);
        }

        var file = scenarios.Count > 0 ? null : arguments.ResolvePath(path!.Text());
        var document = file is null ? Holding(scenarios.Select(scenario => scenario.Node)) : DataFile.Read(file, warn);
        if (QStormConfig.Recognises(document))
        {
            here = Surroundings(usualEnvFile: ".env");
            document = new QStormConfig(document, here.Environment, warn).ToPlan(
                hasUrl: (uri ?? arguments[baseUri]) is not null
            );
        }

        var hasQueue = (document as MapNode)?["Queue"] is not null;
        var settings = Settings(uri, hasQueue);
        if (IsQueue && !hasQueue)
        {
            throw path!.Error("this plan has no Queue. Run its scenarios with Invoke-PerfScenario.");
        }

        if (
            !hasQueue
            && RequestKeys.Select(key => arguments[key]).FirstOrDefault(field => field is not null) is { } misplaced
        )
        {
            throw misplaced.Error("this describes a single URL. In a plan, set it on the step.");
        }

        return file is null
            ? new PlanSource(document, null, settings, here)
            : new PlanSource(document, NameOf(file), settings, here with { Folder = Path.GetDirectoryName(file)! });
    }

    /// <summary>A real environment variable beats one of -EnvFile.</summary>
    /// <param name="usualEnvFile">Read if it exists, when no other is named.</param>
    public PlanEnvironment Surroundings(string? usualEnvFile = null)
    {
        var file = (arguments["EnvFile"]?.Text() ?? usualEnvFile) is { } name ? arguments.ResolvePath(name) : null;
        var values =
            file is null || (arguments["EnvFile"] is null && !File.Exists(file))
                ? []
                : EnvFile.Parse(TextFile.Read(file, warn), Path.GetFileName(file));
        var environment = new PlanEnvironment(arguments.Folder, key =>
            Environment.GetEnvironmentVariable(key) is { Length: > 0 } value ? value : values.GetValueOrDefault(key)
        );
        return MessagingProtocol.AddTo(environment);
    }

    /// <summary>"api" for api.perf.psd1.</summary>
    public static string NameOf(string file) =>
        Path.GetFileNameWithoutExtension(file) is var name && name.EndsWith(".perf", StringComparison.OrdinalIgnoreCase)
            ? name[..^".perf".Length]
            : name;

    // -Queue is a name, or a table for the keys that the cmdlet has no parameter for.
    private MapNode QueueTable()
    {
        var given = arguments["Queue"]?.Node;
        var own = arguments.Map(
            BrokerKeys.Queue.Except(["Name", "Force", "File"]),
            ("Name", given is MapNode ? null : given),
            ("File", arguments.File("File"))
        );
        return own with { Entries = [.. own.Entries, .. (given as MapNode)?.Entries ?? []] };
    }

    private MapNode Holding(IEnumerable<MapNode> scenarios) =>
        new(arguments.At, [new MapEntry("Scenarios", arguments.At, new ListNode(arguments.At, [.. scenarios]))]);

    private MapNode OfUrl(Field? url, Fields settings)
    {
        if (url is not null && UrlTemplate.IsAbsolute(url.Text()) && settings["BaseUri"] is { } unused)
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
        UrlTemplate.IsAbsolute(text)
        || (
            !DataFile.HasKnownExtension(text)
            && UrlReader.LooksLikeUrl(text)
            && !File.Exists(text.StartsWith('/') ? arguments.ResolvePath(text) : null)
        );

    // -Token and -Credential are the short forms of -Auth that Invoke-WebRequest's users expect.
    public Fields Settings(Field? broker = null, bool withQueue = false)
    {
        if (
            !withQueue
            && QueueKeys.Select(key => arguments[key]).FirstOrDefault(field => field is not null) is { } stray
            && !IsQueue
        )
        {
            throw stray.Error("this describes a queue run. Give a broker's URL, or a plan that has a Queue.");
        }

        var auth = new Field(arguments.Map(["Auth", "Token", "Credential"]), "")
            .OpenMap()
            .OneOf("Auth", "Token", "Credential") switch
        {
            ("Token", var token) => new MapNode(token.At, [new MapEntry("Bearer", token.At, token.Node)]),
            var other => other?.Value.Node,
        };
        var keys = PlanKeys.Plan.Except(["Auth", "Certificate", "BaseUri", "Queue"]);
        return new Field(
            arguments.Map(
                keys,
                ("Auth", auth),
                ("BaseUri", (broker ?? arguments[baseUri])?.Node),
                ("Queue", withQueue ? QueueTable() : null),
                ("Certificate", arguments.File("Certificate"))
            ),
            ""
        ).OpenMap();
    }
}
