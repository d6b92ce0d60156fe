using System.Xml;
using System.Xml.Linq;

namespace PerfOps.Conditions;

/// <summary>
/// Parses a reply's XML into a tree without namespaces, so that a path need not know the prefixes that a server chose.
/// It reads no DTD, and so expands no entity and opens no file or address.
/// </summary>
internal static class XmlBody
{
    // The text of an element is gathered by recursion.
    private const int MaxDepth = 256;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
    };

    /// <exception cref="BodyFormatException">The text is not XML.</exception>
    public static XDocument Parse(string text)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(text.TrimStart('\uFEFF').TrimStart()), Settings);
            return Read(reader);
        }
        catch (XmlException)
        {
            throw new BodyFormatException("The body is not XML");
        }
    }

    private static XDocument Read(XmlReader reader)
    {
        var document = new XDocument();
        XElement? open = null;
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element when reader.Depth > MaxDepth:
                    throw new BodyFormatException("The body's XML is nested too deep");
                case XmlNodeType.Element:
                    var isEmpty = reader.IsEmptyElement;
                    var element = ReadStart(reader);
                    (open ?? (XContainer)document).Add(element);
                    open = isEmpty ? open : element;
                    break;
                case XmlNodeType.EndElement:
                    open = open!.Parent;
                    break;
                case XmlNodeType.Text
                or XmlNodeType.CDATA
                or XmlNodeType.Whitespace
                or XmlNodeType.SignificantWhitespace:
                    open?.Add(new XText(reader.Value));
                    break;
            }
        }

        return document;
    }

    private static XElement ReadStart(XmlReader reader)
    {
        var element = new XElement(reader.LocalName);
        while (reader.MoveToNextAttribute())
        {
            if (reader.NamespaceURI != XNamespace.Xmlns.NamespaceName && reader.LocalName != "xmlns")
            {
                element.SetAttributeValue(reader.LocalName, reader.Value);
            }
        }

        return element;
    }
}
