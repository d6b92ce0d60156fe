using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Messaging.Plans;

/// <summary>Reads what a published message holds.</summary>
internal sealed class PayloadReader(PlanContext context)
{
    public const int MaxRandomFields = 100_000;

    private const int DefaultSize = 100;
    private const int MaxSize = 64 << 20;

    public IEnumerable<string> Variables { get; private set; } = [];

    public Payload Read(Fields fields, BrokerEndpoint broker)
    {
        var capabilities = broker.Capabilities;
        broker.Support.Require(BrokerSupport.ContentType, fields["ContentType"]);
        var templates = context.Templates;
        var statedType = fields["ContentType"] is { } type ? templates.ReadFixed(type) : null;
        var bodies = ReadBodies(fields, statedType);
        var sizes = StageCycleReader.Read(fields["Size"], "Size", Bytes, DefaultSize);
        var headers = (fields["Headers"]?.Entries() ?? []).ToDictionary(
            pair => pair.Entry.Key,
            pair => templates.Read(pair.Value, Escapes.None)
        );
        foreach (var secret in headers.Where(pair => Secrets.IsSecretName(pair.Key)))
        {
            templates.KeepSecret(secret.Value.Constant);
        }

        var others = headers.Values.Concat(capabilities.Properties.Values).Append(capabilities.Key);
        Variables = [.. bodies.SelectMany(body => body.Variables), .. others.SelectMany(one => one?.Variables ?? [])];

        if (
            !capabilities.CarriesHeaders
            && (headers.Count > 0 ? fields["Headers"] : fields["ContentType"]) is { } unsent
        )
        {
            throw unsent.Error("this version of the protocol has no headers.");
        }

        var parts =
            bodies.Count > 0
                ? bodies.Select(body => body.Identity)
                : sizes.Stages.Select(stage => FormattableString.Invariant($"{stage.Value}:{stage.Duration.Ticks}"));
        return new Payload(bodies, sizes, headers, statedType, capabilities) { Identity = string.Join(' ', parts) };
    }

    private static int Bytes(Field field)
    {
        if (
            new DiagnosticBag().Try(() => (double?)RuleParser.ParseValue(field.Text(), MetricCatalog.Get("size_mean")))
            is >= 0
                and <= MaxSize
                and var bytes
        )
        {
            return (int)bytes;
        }

        throw field.Error("expected a size of up to 64MB, such as 100 or 4KB.");
    }

    private List<BodyTemplate> ReadBodies(Fields fields, string? contentType)
    {
        var reader = new BodyReader(context);
        return fields.OneOf("Body", "Json", "File", "Size", "RandomJson") switch
        {
            null or ("Size", _) => [],
            ("RandomJson", var count) => [RandomJson(count)],
            ("File", var files) when files.Items().Count == 0 => throw files.Error("give at least one file."),
            ("File", var files) =>
            [
                .. files.Items().Select(file => reader.Read(fields.With("File", file), contentType)!),
            ],
            _ => [reader.Read(fields, contentType)!],
        };
    }

    private BodyTemplate RandomJson(Field count)
    {
        var values = Enumerable
            .Range(1, (int)count.Whole(1, MaxRandomFields))
            .Select(number => new MapEntry(
                FormattableString.Invariant($"field{number}"),
                count.At,
                new ScalarNode(
                    count.At,
                    ScalarKind.Text,
                    number % 3 == 0 ? "{{rand_int 0 1000000}}" : "{{rand_string 16}}"
                )
            ));
        return new BodyTemplate(
            "application/json",
            $"random {count.Text()}",
            new BodyPart(JsonBody.Read(new Field(new MapNode(count.At, [.. values]), ""), context.Templates))
        );
    }
}
