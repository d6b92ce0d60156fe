using System.Globalization;
using System.Text.Json;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>Writes a plan's data as JSON.</summary>
internal static class JsonBody
{
    private delegate Template WriteText(Field text, bool isKey);

    /// <summary>A string that is one placeholder takes the type of its value, unless it is a key.</summary>
    public static Template Read(Field field, TemplateReader templates) =>
        Write(field, isCanonical: false, (text, isKey) =>
            !isKey && TemplateReader.IsOnePlaceholder(TemplateReader.Written(text))
                ? templates.Read(text, Escapes.JsonValue)
                : templates.ReadWhole(text, Escapes.JsonValue)
        );

    /// <summary>One form for equal data, whatever the order of its keys and the spelling of its numbers.</summary>
    public static string Canonical(Field field) =>
        Write(field, isCanonical: true, (text, _) => Escapes.JsonValue(TemplateReader.Written(text))).Constant!;

    /// <summary>The data as it stands, with nothing filled in.</summary>
    public static string Plain(Field field) =>
        Write(field, isCanonical: false, (text, _) => Escapes.JsonValue(text.Text())).Constant!;

    /// <summary>A table as data that results may keep, so with secure strings masked.</summary>
    public static JsonElement Table(Field field)
    {
        if (field.Node is not MapNode)
        {
            throw field.Error("expected a table of names and values.");
        }

        return JsonElement.Parse(Canonical(field), new JsonDocumentOptions { MaxDepth = DataNode.MaxDepth + 2 });
    }

    private static Template Write(Field field, bool isCanonical, WriteText writeText)
    {
        Template Inner(DataNode node) => Write(field with { Node = node }, isCanonical, writeText);
        Template Key(MapEntry entry) => writeText(TemplateReader.KeyOf(entry, field), isKey: true);

        return field.Node switch
        {
            MapNode map => Enclose(
                "{",
                "}",
                map.Entries.OrderBy(entry => isCanonical ? entry.Key : "", StringComparer.Ordinal)
                    .Select(entry => Template.Join(Key(entry), ":", Inner(entry.Value)))
            ),
            ListNode list => Enclose("[", "]", list.Items.Select(Inner)),
            ScalarNode { Kind: ScalarKind.Null } => "null",
            ScalarNode { Kind: ScalarKind.Boolean } flag => flag.Text,
            ScalarNode { Kind: ScalarKind.Number, Number: { } value } number => isCanonical
                ? value.ToString(CultureInfo.InvariantCulture)
                : number.Text,
            _ => writeText(field, isKey: false),
        };
    }

    private static Template Enclose(string open, string close, IEnumerable<Template> items) =>
        Template.Join([open, .. items.SelectMany(item => new[] { ",", item }).Skip(1), close]);
}
