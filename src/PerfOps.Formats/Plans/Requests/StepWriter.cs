using PerfOps.Plans.Readers;
using PerfOps.Protocols;
using PerfOps.Scaffolding;
using PerfOps.Templates;
using static PerfOps.Scaffolding.PlanDocumentBuilder;

namespace PerfOps.Formats.Plans.Requests;

/// <summary>
/// Writes requests as the steps of a plan, in their order, and keeps only steps that a plan can hold.
/// </summary>
internal sealed class StepWriter(ImportSession session)
{
    private const string ContentType = "Content-Type";

    private readonly BodyWriter bodies = new(session);
    private readonly HashSet<string> extracted = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> used = new(StringComparer.OrdinalIgnoreCase);
    private long characters;

    /// <summary>The environment variables that the steps so far need.</summary>
    public IEnumerable<string> EnvironmentVariables =>
        used.Where(IsOfEnvironment).Select(name => name[Marks.EnvironmentPrefix.Length..]);

    /// <summary>Whether a text would be the same for every request of a run.</summary>
    public static bool IsFixed(string text) => Marks.In(text).All(IsOfEnvironment);

    /// <summary>Whether an earlier step gives a variable its value.</summary>
    public bool IsExtracted(string variable) => extracted.Contains(variable);

    /// <summary>The step, without its name and extractions; null, with a note, when it could not be sent.</summary>
    /// <param name="path">The request's address, as the step is to name it.</param>
    public MapNode? Write(SourceRequest request, string path, string label)
    {
        var body = request.Body is null ? null : bodies.Write(request.Body);
        var headers = Headers(request, body);
        var step = Map(
            Key("Method", request.Method == "GET" && body is null ? null : request.Method),
            Key("Path", path, request.PathComment is { } comment ? session.Scrubber.Describe(comment) : null),
            Key("Headers", MapOrNull(headers.Select(header => Key(header.Name, header.Value)))),
            body,
            Key("ExpectStatus", request.ExpectStatus),
            Key("Timeout", request.Timeout is { } timeout ? Durations.Format(timeout) : null),
            Key("ThinkTime", request.ThinkTime is { } pause ? Durations.Format(pause) : null)
        );
        var uses = new List<string>();
        step = (MapNode)Spell(step, uses, label);
        if (FaultOf(step) is { } fault)
        {
            session.Note("Left out requests that a plan cannot send", $"{label} ({fault})");
            return null;
        }

        used.UnionWith(uses);
        extracted.UnionWith(request.Extract.Keys);
        return step;
    }

    /// <summary>A setting of the whole plan, as a plan spells it.</summary>
    public DataNode Spell(DataNode setting)
    {
        var uses = new List<string>();
        var spelt = Spell(setting, uses, "the plan's settings");
        used.UnionWith(uses);
        return spelt;
    }

    /// <summary>The extractions that some step uses. Any other could only fail a request that had succeeded.</summary>
    public MapNode? Extractions(SourceRequest request) =>
        MapOrNull(request.Extract.Where(pair => used.Contains(pair.Key)).Select(pair => Key(pair.Key, pair.Value)));

    private static bool IsOfEnvironment(string name) =>
        name.StartsWith(Marks.EnvironmentPrefix, StringComparison.Ordinal);

    private static IEnumerable<RequestHeader> Headers(SourceRequest request, MapEntry? body)
    {
        if (request.Body is { IsMultipart: false } && body?.Key == "Body")
        {
            var type = request.Body.Fields is null ? null : ContentTypes.Form;
            request = request.WithDefaultHeader(ContentType, request.Body.Json is null ? type : "application/json");
        }

        // A plan sets the type of these bodies itself, and a multipart one needs a boundary of its own.
        bool IsImplied(RequestHeader header) =>
            header.Is(ContentType)
            && (
                request.Body?.IsMultipart == true
                || (body?.Key, header.Value) is ("Json", "application/json") or ("Form", ContentTypes.Form)
            );

        return request.Headers.Where(header => !IsImplied(header));
    }

    private DataNode Spell(DataNode node, List<string> uses, string label) =>
        node switch
        {
            MapNode map => Map(
                map.Entries.Select(entry =>
                    entry with
                    {
                        Key = Spell(entry.Key, uses, label),
                        Value = Spell(entry.Value, uses, label),
                    }
                )
            ),
            ListNode list => new ListNode(default, [.. list.Items.Select(item => Spell(item, uses, label))]),
            ScalarNode scalar => new ScalarNode(default, scalar.Kind, Spell(scalar.Text, uses, label)),
            _ => node,
        };

    private string Spell(string text, List<string> uses, string label)
    {
        characters += text.Length + 1;
        if (characters > PlanWriter.MaxCharacters)
        {
            throw PlanWriter.TooLarge();
        }

        if (Marks.FollowBackslash(text))
        {
            session.Note("A plan cannot have a backslash just before a variable; move it into the value in", label);
            text = Regex.Replace(text, $@"(?<!\\)\\+(?={Marks.Pattern})", "");
        }

        return Marks.ToTemplate(Marks.Replace(text, placeholder => Marks.Of(WithSource(placeholder, uses))));
    }

    /// <summary>The placeholder, or an environment variable in its place if no earlier step gives it a value.</summary>
    private string WithSource(string placeholder, List<string> uses)
    {
        var (name, type) = ValueTypes.Split(placeholder);
        if (
            !IsOfEnvironment(name)
            && !extracted.Contains(name)
            && !DynamicVariables.Reserved.Contains(name.Split(' ')[0])
        )
        {
            session.Note("These variables have no value, so the plan takes them from the environment", name);
            name = Marks.Only(session.Scrubber.Variable(name))!;
        }

        uses.Add(name);
        return type is null ? name : $"{name}:{type}";
    }

    /// <summary>What Test-PerfPlan would hold against a step; null when it is sound.</summary>
    private string? FaultOf(MapNode step)
    {
        var plan = Map(Key("Scenarios", Map(Key("Name", "s"), Key("Steps", step))));
        var environment = new PlanEnvironment(session.Options.PlanFolder, _ => null, IsInspection: true)
        {
            StepKinds = ProtocolList.StepKinds,
            LaterVariables = extracted,
        };
        var diagnostics = new DiagnosticBag();
        PlanReader.TryRead(plan, "plan", new Field(Map(), "").OpenMap(), environment, diagnostics);
        return diagnostics.Errors is [var first, ..]
            ? first
                .Replace("Scenarios.Steps.", "", StringComparison.Ordinal)
                .TrimStart(':', ' ')
                .Split(". ")[0]
                .TrimEnd('.')
            : null;
    }
}
