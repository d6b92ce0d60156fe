using System.Security.Cryptography;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Storage;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads whichever kind of body a step has.</summary>
internal sealed partial class BodyReader(PlanContext context)
{
    private const string Json = "application/json";
    private const string Form = "application/x-www-form-urlencoded";
    private const string Binary = "application/octet-stream";

    private TemplateReader Templates => context.Templates;

    /// <param name="contentType">The type that the step states, which decides how values in text are escaped.</param>
    public BodyTemplate? Read(Fields step, string? contentType) =>
        step.OneOf("Body", "Json", "Form", "Multipart", "File") switch
        {
            null => null,
            ("Form", var form) => ReadForm(form),
            ("Multipart", var parts) => ReadMultipart(parts),
            ("File", var file) => OfBytes(ReadFile(file), TypeOf(file.Text())),
            (_, { Node: ObjectNode { Value: NamedFile } } file) => OfBytes(ReadFile(file), TypeOf(file.Text())),
            (_, { Node: ObjectNode { Value: byte[] bytes } }) => OfBytes(bytes, Binary),
            ("Body", { Node: MapNode } data)
                when contentType?.StartsWith(Form, StringComparison.OrdinalIgnoreCase) == true => ReadForm(data),
            (var key, { Node: ScalarNode scalar } text) when key == "Body" || JsonStart().IsMatch(scalar.Text) =>
                ReadText(text, contentType),
            var (_, data) => new BodyTemplate(
                Json,
                JsonBody.Canonical(data),
                new BodyPart(JsonBody.Read(data, Templates))
            ),
        };

    private static BodyTemplate OfBytes(byte[] bytes, string contentType) =>
        new(contentType, Digest(bytes), new BodyPart(Bytes: bytes));

    private static string Digest(byte[] bytes) => Convert.ToHexString(SHA256.HashData(bytes));

    private static string TypeOf(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".JSON" => Json,
            ".XML" => "application/xml",
            ".TXT" => "text/plain",
            ".CSV" => "text/csv",
            ".PDF" => "application/pdf",
            ".PNG" => "image/png",
            ".JPG" or ".JPEG" => "image/jpeg",
            _ => Binary,
        };

    private static string Quoted(string name) =>
        name.Replace("\"", "%22", StringComparison.Ordinal)
            .Replace("\r", "%0D", StringComparison.Ordinal)
            .Replace("\n", "%0A", StringComparison.Ordinal);

    private byte[] ReadFile(Field file) => context.Open(file, TextFile.ReadBytes);

    private BodyTemplate ReadText(Field body, string? contentType)
    {
        var text = body.Text();
        contentType = (
            contentType ?? (JsonStart().IsMatch(text) ? Json : "text/plain; charset=utf-8")
        ).ToLowerInvariant();
        var strings = contentType.Contains("json", StringComparison.Ordinal) ? JsonString().Matches(text) : null;
        var template = Templates.Read(body, index => contentType switch
            {
                _ when TemplateReader.IsOnePlaceholder(text) => Escapes.None,
                _ when strings is not null => strings.Any(match =>
                    match.Index < index && index < match.Index + match.Length
                )
                    ? Escapes.InJsonString
                    : Escapes.BareJsonValue,
                _ when contentType.Contains("xml", StringComparison.Ordinal) => Escapes.Xml,
                _ when contentType.StartsWith(Form, StringComparison.Ordinal) => Escapes.Url,
                _ => Escapes.None,
            });
        return new BodyTemplate(contentType, TemplateReader.Written(body), new BodyPart(template));
    }

    private BodyTemplate ReadForm(Field form)
    {
        var pairs = form.Entries()
            .SelectMany(pair => pair.Value.Items().Select(value => (pair.Entry.Key, Value: value)))
            .ToList();
        var text = pairs.Select(
            (pair, index) =>
                Template.Join(
                    $"{(index == 0 ? "" : "&")}{Escapes.Url(pair.Key)}=",
                    Templates.ReadWhole(pair.Value, Escapes.Url)
                )
        );
        return new BodyTemplate(Form, JsonBody.Canonical(form), new BodyPart(Template.Join(text)));
    }

    private BodyTemplate ReadMultipart(Field form)
    {
        var boundary = $"perfops{UniqueIds.Full()}";
        var parts = new List<BodyPart>();
        var identity = new List<string>();
        foreach (
            var (name, value) in form.Entries()
                .SelectMany(pair => pair.Value.Items().Select(item => (pair.Entry.Key, item)))
        )
        {
            var head = $"--{boundary}\r\nContent-Disposition: form-data; name=\"{Quoted(name)}\"";
            if (value.Node is ScalarNode)
            {
                parts.Add(new BodyPart(Template.Join(head + "\r\n\r\n", Templates.Read(value, Escapes.None), "\r\n")));
                identity.Add($"{name}={Escapes.Url(TemplateReader.Written(value))}");
                continue;
            }

            var fields =
                value.Node is ObjectNode
                    ? new Fields(value, [("File", value)])
                    : value.Map(PlanKeys.Upload, context.Diagnostics);
            var file = fields.Required("File");
            var bytes = ReadFile(file);
            var type = fields["ContentType"] is { } stated
                ? Templates.ReadWhole(stated, Escapes.Header)
                : TypeOf(file.Text());
            head += $"; filename=\"{Quoted(Path.GetFileName(file.Text()))}\"\r\nContent-Type: ";
            parts.AddRange(
                new BodyPart(Template.Join(head, type, "\r\n\r\n")),
                new BodyPart(Bytes: bytes),
                new BodyPart("\r\n")
            );
            identity.Add($"{name} {Digest(bytes)}");
        }

        return new BodyTemplate(
            $"multipart/form-data; boundary={boundary}",
            string.Join('&', identity.Order(StringComparer.Ordinal)),
            [.. parts, new BodyPart($"--{boundary}--\r\n")]
        );
    }

    [GeneratedRegex(@"^\s*(\{\s*[""}]|\[)")]
    private static partial Regex JsonStart();

    [GeneratedRegex(@"""(\\.|[^""\\])*""")]
    private static partial Regex JsonString();
}
