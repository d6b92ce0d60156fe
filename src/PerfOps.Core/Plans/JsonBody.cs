using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PerfOps.Documents;

namespace PerfOps.Plans;

/// <summary>Writes a plan's data as a JSON request body.</summary>
internal static class JsonBody
{
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <param name="readText">Gives the value of each string.</param>
    /// <param name="sortKeys">Whether to write one canonical form, whatever the order of the keys.</param>
    public static string Write(Field field, Func<Field, string> readText, bool sortKeys = false)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, Options))
        {
            WriteValue(writer, field.Node);
        }

        return Encoding.UTF8.GetString(stream.ToArray());

        void WriteValue(Utf8JsonWriter writer, DataNode node)
        {
            switch (node)
            {
                case MapNode map:
                    writer.WriteStartObject();
                    foreach (var entry in map.Entries.OrderBy(entry => sortKeys ? entry.Key : "", StringComparer.Ordinal))
                    {
                        writer.WritePropertyName(entry.Key);
                        WriteValue(writer, entry.Value);
                    }

                    writer.WriteEndObject();
                    break;
                case ListNode list:
                    writer.WriteStartArray();
                    foreach (var item in list.Items)
                    {
                        WriteValue(writer, item);
                    }

                    writer.WriteEndArray();
                    break;
                case ScalarNode { Kind: ScalarKind.Null }:
                    writer.WriteNullValue();
                    break;
                case ScalarNode { Kind: ScalarKind.Number, Number: { } number } when sortKeys:
                    writer.WriteRawValue(number.ToString(CultureInfo.InvariantCulture));
                    break;
                case ScalarNode { Kind: ScalarKind.Boolean } or ScalarNode { Kind: ScalarKind.Number, Number: not null }:
                    writer.WriteRawValue(((ScalarNode)node).Text);
                    break;
                default:
                    writer.WriteStringValue(readText(field with { Node = node }));
                    break;
            }
        }
    }
}
