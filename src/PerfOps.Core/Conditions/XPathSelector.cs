using System.Xml;
using System.Xml.Linq;
using System.Xml.XPath;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects values in a reply's XML body with XPath 1.0.</summary>
internal sealed class XPathSelector(Template path) : Selector
{
    private readonly XPathExpression? constant = path.Constant is { } text ? TryCompile(text) : null;

    public override IReadOnlyList<string> Variables => path.Variables;

    public override bool ReadsBody => true;

    public static bool IsValid(string path) => TryCompile(path) is not null;

    /// <summary>How to write a value so that it stays one text, name or number. XPath has no escapes.</summary>
    /// <param name="quote">The quote round its place; null for none.</param>
    public static Escape EscapeIn(char? quote) =>
        value =>
        {
            var text = Escapes.None(value);
            var fits = quote is { } mark
                ? !text.Contains(mark)
                : text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or '.');
            return fits ? text : throw Misfit();
        };

    public override object?[] All(ReplyView? reply, ITemplateContext scope)
    {
        var query = constant ?? TryCompile(path.Render(scope)) ?? throw Misfit();
        if (reply is null)
        {
            return [];
        }

        reply.Xml ??= XmlBody.Parse(reply.Text);
        return ((XDocument)reply.Xml).CreateNavigator().Evaluate(query) switch
        {
            XPathNodeIterator nodes => [.. nodes.Cast<XPathNavigator>().Select(node => node.Value.Trim())],
            double number when !double.IsFinite(number) => [],
            double number when double.IsInteger(number) && Math.Abs(number) < long.MaxValue => [(long)number],
            var other => [other],
        };
    }

    private static TemplateRenderException Misfit() => new("A value does not fit its place in an XPath");

    private static XPathExpression? TryCompile(string path)
    {
        try
        {
            var query = XPathExpression.Compile(path, new AnyPrefix());

            // A function that a tree of this kind lacks, such as id(), shows only when it is called.
            (new XDocument(new XElement("root")).CreateNavigator().Evaluate(query) as XPathNodeIterator)?.MoveNext();
            return query;
        }
        catch (Exception error) when (error is XPathException or NotSupportedException or ArgumentException)
        {
            return null;
        }
    }

    private sealed class AnyPrefix() : XmlNamespaceManager(new NameTable())
    {
        public override string LookupNamespace(string prefix) => "";
    }
}
