using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Parsing;
using PerfOps.Plans;

namespace PerfOps.Cluster.Protocol;

/// <summary>A value of a plan as it travels, with the place that errors name.</summary>
internal sealed record SerializedNode(
    string Kind,
    string Source,
    int? Line = null,
    string? Text = null,
    List<SerializedNode>? Items = null,
    string? Key = null
)
{
    /// <summary>What was typed for a number, where that differs from its text; empty when it is lost.</summary>
    public string? Literal { get; init; }

    public static SerializedNode Of(DataNode node, Func<IScript, string> packScript)
    {
        var (kind, text, items) = node switch
        {
            MapNode map => (
                "Map",
                null,
                map.Entries.Select(entry => Of(entry.Value, packScript) with { Key = entry.Key })
            ),
            ListNode list => ("List", null, list.Items.Select(item => Of(item, packScript))),
            ScalarNode scalar => ($"{scalar.Kind}", scalar.Text, null),
            ObjectNode { Value: byte[] bytes } => ("Bytes", Convert.ToBase64String(bytes), null),
            ObjectNode { Value: NamedFile file } => ("File", file.Path, null),
            ObjectNode { Value: X509Certificate2 certificate } => ("Certificate", Export(certificate, node.At), null),
            _ => ("Script", packScript((IScript)((ObjectNode)node).Value), default(IEnumerable<SerializedNode>)),
        };
        return new SerializedNode(kind, node.At.Source, node.At.Line, text, items?.ToList())
        {
            Literal = LiteralOf(node),
        };
    }

    /// <param name="unpackScript">Refuses, where scripts may not run.</param>
    public DataNode ToNode(Func<string, IScript> unpackScript)
    {
        var at = new Location(Source, Line);
        var text = Text ?? "";
        var items = Items ?? [];
        return Kind switch
        {
            "Map" => new MapNode(
                at,
                [
                    .. items.Select(item => new MapEntry(
                        item.Key ?? "",
                        new Location(item.Source, item.Line),
                        item.ToNode(unpackScript)
                    )),
                ]
            ),
            "List" => new ListNode(at, [.. items.Select(item => item.ToNode(unpackScript))]),
            "Bytes" => new ObjectNode(at, Convert.FromBase64String(text)),
            "File" => new ObjectNode(at, new NamedFile(text)),
            "Certificate" => new ObjectNode(at, X509CertificateLoader.LoadPkcs12(Convert.FromBase64String(text), null)),
            "Script" => new ObjectNode(at, unpackScript(text)),
            _ => new ScalarNode(at, Enum.Parse<ScalarKind>(Kind), text)
            {
                Literal = Literal is null ? null : () => Literal.Length == 0 ? null : Literal,
            },
        };
    }

    private static string? LiteralOf(DataNode node)
    {
        if (node is not ScalarNode { Literal: { } lookUp } number)
        {
            return null;
        }

        var typed = lookUp();
        return typed == number.Text ? null : typed ?? "";
    }

    private static string Export(X509Certificate2 certificate, Location at)
    {
        try
        {
            return Convert.ToBase64String(certificate.Export(X509ContentType.Pkcs12));
        }
        catch (CryptographicException)
        {
            throw at.Error("the certificate's key cannot be exported, so it cannot go to another host.");
        }
    }
}
