using PerfOps.Documents;
using PerfOps.Plans;

namespace PerfOps.Binding;

/// <summary>Makes a plan from the parameters of Invoke-PerfScenario.</summary>
/// <param name="parameter">Gives a parameter's value by name, or null.</param>
internal sealed class PlanBinder(Func<string, Field?> parameter, Func<string, string> resolvePath)
{
    private static readonly string[] RequestParameters = ["Method", "Body", "ContentType", "ExpectStatus"];

    private static readonly Field Command = new(new MapNode(new Location("Invoke-PerfScenario"), []), "");

    public Plan Bind()
    {
        var (path, uri) = (parameter("Path"), parameter("Uri"));
        if (path is not null && uri is not null)
        {
            throw uri.Error("give a plan or a URL, not both. To point a plan at a host, use -BaseUri.");
        }

        if ((path ?? uri) is { } target && string.IsNullOrWhiteSpace(target.Text()))
        {
            throw target.Error("the value is empty.");
        }

        var settings = Bound(PlanKeys.Plan);
        if (path is null || IsUrl(path.Text()))
        {
            return FromUrl(path ?? uri, settings);
        }

        if (RequestParameters.Select(parameter).FirstOrDefault(field => field is not null) is { } misplaced)
        {
            throw misplaced.Error("this describes a single URL. In a plan, set it on the step.");
        }

        var file = resolvePath(path.Text());
        var name = Path.GetFileNameWithoutExtension(file);
        name = name.EndsWith(".perf", StringComparison.OrdinalIgnoreCase) ? name[..^".perf".Length] : name;
        return PlanReader.FromDocument(DataFile.Read(file), name, settings, Environment.GetEnvironmentVariable);
    }

    private Plan FromUrl(Field? url, Fields settings)
    {
        if (url is not null && UrlReader.IsAbsolute(url.Text()) && settings["BaseUri"] is { } unused)
        {
            throw unused.Error("the URL already names its host. Give only a path with -BaseUri, such as /health.");
        }

        if (url is null && settings["BaseUri"] is null
            && string.IsNullOrEmpty(Environment.GetEnvironmentVariable(UrlReader.BaseVariable)))
        {
            throw Command.Error("there is nothing to test. Give a URL or a plan file.");
        }

        url ??= Command with { Node = new ScalarNode(Command.At, ScalarKind.Text, "") };
        return PlanReader.FromRequest(Bound(RequestParameters, ("Path", url)), settings, Environment.GetEnvironmentVariable);
    }

    private bool IsUrl(string text) => UrlReader.IsAbsolute(text)
        || (!DataFile.HasKnownExtension(text) && UrlReader.LooksLikeUrl(text) && !Path.Exists(text.StartsWith('/') ? resolvePath(text) : null));

    private Fields Bound(IEnumerable<string> keys, params (string, Field)[] others) => new(
        Command,
        keys.Select(key => (key, field: parameter(key switch { "Headers" => "Header", "Stages" => "Stage", _ => key })))
            .Where(pair => pair.field is not null)
            .Select(pair => (pair.key, pair.field!))
            .Concat(others));
}
