using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using PerfOps.Parsing;
using PerfOps.Storage;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads whichever kind of body a step has.</summary>
internal sealed partial class BodyReader(PlanContext context)
{
    private const string Json = "application/json";
    private const string Binary = "application/octet-stream";

    private TemplateReader Templates => context.Templates;

    /// <param name="contentType">The type that the step states, which decides how text is escaped and encoded.</param>
    public BodyTemplate? Read(Fields step, string? contentType) =>
        step.OneOf("Body", "Json", "Form", "Multipart", "File") switch
        {
            null => null,
            ("Form", var form) => ReadForm(form, contentType),
            ("Multipart", var parts) => ReadMultipart(parts, contentType),
            ("File", var file) => OfBytes(ReadFile(file), TypeOf(file.Text())),
            (_, { Node: ObjectNode { Value: NamedFile } } file) => OfBytes(ReadFile(file), TypeOf(file.Text())),
            (_, { Node: ObjectNode { Value: byte[] bytes } }) => OfBytes(bytes, Binary),
            ("Body", { Node: MapNode } data) when ContentTypes.IsForm(contentType) => ReadForm(data, contentType),
            (var key, { Node: ScalarNode scalar } text) when key == "Body" || JsonStart().IsMatch(scalar.Text) =>
                ReadText(text, contentType),
            var (_, data) => new BodyTemplate(
                Json,
                JsonBody.Canonical(data),
                TextParts(data, JsonBody.Read(data, Templates), contentType)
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

    /// <returns>Null for UTF-8, which is also the default.</returns>
    private static Encoding? CharsetOf(Field body, string? contentType)
    {
        if (ContentTypes.Parameter(contentType, "charset") is not { } name)
        {
            return null;
        }

        var known = Charsets.Find(name) ?? throw body.Error($"the Content-Type names the unknown charset '{name}'.");
        if (known.CodePage == Encoding.UTF8.CodePage)
        {
            return null;
        }

        var strict = (Encoding)known.Clone();
        strict.EncoderFallback = EncoderFallback.ExceptionFallback;
        return strict;
    }

    private static BodyPart[] TextParts(Field body, Template text, string? contentType)
    {
        var charset = CharsetOf(body, contentType);
        var part = Encoded(body, text, charset);

        // A name that leaves the order of the bytes open needs a mark that tells it.
        var needsMark = ContentTypes.Parameter(contentType, "charset")?.ToLowerInvariant() is "utf-16" or "utf-32";
        return needsMark ? [new BodyPart(Bytes: charset!.GetPreamble()), part] : [part];
    }

    private static BodyPart Encoded(Field body, Template text, Encoding? charset)
    {
        var part = new BodyPart(text, Charset: charset);
        try
        {
            if (charset is not null)
            {
                part.Render(new StandInContext("1"));
            }

            return part;
        }
        catch (TemplateRenderException error)
        {
            throw body.Error($"{error.Message}.");
        }
    }

    private static Escape FormEscape(Field body, string? contentType) =>
        CharsetOf(body, contentType) is { } charset ? Escapes.UrlIn(charset) : Escapes.Url;

    private byte[] ReadFile(Field file)
    {
        var bytes = context.Open(file, TextFile.ReadBytes);
        var isText = bytes.AsSpan().IndexOf("{{"u8) >= 0 && Utf8.IsValid(bytes);
        if (isText && PlaceholderSyntax.NamesIn(Encoding.UTF8.GetString(bytes)).Any())
        {
            const string Problem =
                "a file is sent as it is, so the placeholders in it are not filled in. Put such text in Body or Json.";
            context.Diagnostics.Warn(file.Error(Problem).Message);
        }

        return bytes;
    }

    private BodyTemplate ReadText(Field body, string? contentType)
    {
        var text = body.Text();
        contentType = (
            contentType ?? (JsonStart().IsMatch(text) ? Json : "text/plain; charset=utf-8")
        ).ToLowerInvariant();
        var strings = contentType.Contains("json", StringComparison.Ordinal)
            ? JsonString().Matches(PlaceholderSyntax.Blanked(text))
            : null;
        var template = Templates.Read(body, index => contentType switch
            {
                _ when TemplateReader.IsOnePlaceholder(text) => Escapes.None,
                _ when strings is not null => strings.Any(match =>
                    match.Index < index && index < match.Index + match.Length
                )
                    ? Escapes.InJsonString
                    : Escapes.BareJsonValue,
                _ when contentType.Contains("xml", StringComparison.Ordinal) => Escapes.Xml,
                _ when ContentTypes.IsForm(contentType) => FormEscape(body, contentType),
                _ => Escapes.None,
            });
        return new BodyTemplate(contentType, TemplateReader.Written(body), TextParts(body, template, contentType));
    }

    private BodyTemplate ReadForm(Field form, string? contentType)
    {
        var escape = FormEscape(form, contentType);
        var pairs = FieldsOf(form)
            .Select(pair =>
                Template.Join(Templates.ReadEscaped(pair.Name, escape), "=", Templates.ReadEscaped(pair.Value, escape))
            );
        var text = Template.Join(pairs.SelectMany(pair => new[] { "&", pair }).Skip(1));
        return new BodyTemplate(ContentTypes.Form, JsonBody.Canonical(form), new BodyPart(text));
    }

    private BodyTemplate ReadMultipart(Field form, string? contentType)
    {
        contentType ??= "multipart/form-data";
        if (!ContentTypes.IsMultipart(contentType))
        {
            throw form.Error("no server could read these fields under the stated Content-Type. Leave that out.");
        }

        if (ContentTypes.Parameter(contentType, "boundary") is not { } boundary)
        {
            boundary = $"perfops{UniqueIds.Full()}";
            contentType = $"{contentType.TrimEnd(';', ' ')}; boundary={boundary}";
        }

        var charset = CharsetOf(form, contentType);
        var parts = new List<BodyPart>();
        var identity = new List<string>();
        foreach (var (name, value) in FieldsOf(form))
        {
            var quoted = Templates.ReadWhole(name, Escapes.MultipartName);
            parts.Add(new(Template.Join($"--{boundary}\r\nContent-Disposition: form-data; name=\"", quoted, "\"")));
            if (value.Node is ScalarNode)
            {
                parts.AddRange(new BodyPart("\r\n\r\n"), Encoded(value, Templates.Read(value, Escapes.None), charset));
                identity.Add($"{name.Text()}={Escapes.Url(TemplateReader.Written(value))}");
            }
            else
            {
                var (head, bytes) = ReadUpload(value);
                parts.AddRange(new BodyPart(head), new BodyPart(Bytes: bytes));
                identity.Add($"{name.Text()} {Digest(bytes)}");
            }

            parts.Add(new BodyPart("\r\n"));
        }

        parts.Add(new BodyPart($"--{boundary}--\r\n"));
        return new BodyTemplate(contentType, string.Join('&', identity.Order(StringComparer.Ordinal)), [.. parts]);
    }

    /// <returns>The rest of a multipart field's headers, after its name, and the file's bytes.</returns>
    private (Template Head, byte[] Bytes) ReadUpload(Field upload)
    {
        var fields =
            upload.Node is ObjectNode
                ? new Fields(upload, [("File", upload)])
                : upload.Map(PlanKeys.Upload, context.Diagnostics);
        var file = fields.Required("File");
        var bytes = ReadFile(file);
        var fileName = Escapes.MultipartName(Path.GetFileName(Templates.ReadFixed(file)));
        var type = fields["ContentType"] is { } stated
            ? Templates.ReadWhole(stated, Escapes.Header)
            : TypeOf(file.Text());
        return (Template.Join($"; filename=\"{fileName}\"\r\nContent-Type: ", type, "\r\n\r\n"), bytes);
    }

    /// <summary>The fields of a form. A name with a list of values comes once for each.</summary>
    private static IEnumerable<(Field Name, Field Value)> FieldsOf(Field form) =>
        from pair in form.Entries()
        from value in pair.Value.Items()
        select (TemplateReader.KeyOf(pair.Entry, pair.Value), value);

    [GeneratedRegex(@"^\s*(\{\s*[""}]|\[)")]
    private static partial Regex JsonStart();

    [GeneratedRegex(@"""(\\.|[^""\\])*""")]
    private static partial Regex JsonString();
}
