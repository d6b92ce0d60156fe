using AngleSharp.Css.Dom;
using AngleSharp.Css.Parser;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects elements of an HTML reply. Parsing runs no script and loads nothing.</summary>
/// <param name="attribute">Null for the text of an element, or the value of a form's field.</param>
internal sealed class CssSelector(Template selector, string? attribute) : Selector
{
    private readonly ISelector? constant = selector.Constant is { } text ? TryParse(text) : null;

    public override IReadOnlyList<string> Variables => selector.Variables;

    public override bool ReadsBody => true;

    public static bool IsValid(string selector) => TryParse(selector) is not null;

    /// <summary>Writes a value so that it stays part of one name or one string.</summary>
    public static string Escape(object value) =>
        string.Concat(
            Escapes
                .None(value)
                .Select(one => char.IsAsciiLetterOrDigit(one) || one > 127 ? $"{one}" : $"\\{(int)one:x} ")
        );

    public override object?[] All(ReplyView? reply, ITemplateContext scope) => [.. Find(reply, scope)];

    public override object? First(ReplyView? reply, ITemplateContext scope) => Find(reply, scope).FirstOrDefault();

    private static ISelector? TryParse(string text) =>
        string.IsNullOrWhiteSpace(text) ? null : new CssSelectorParser().ParseSelector(text);

    private IEnumerable<string> Find(ReplyView? reply, ITemplateContext scope)
    {
        var query = constant
            ?? TryParse(selector.Render(scope))
            ?? throw new TemplateRenderException("A value does not fit its place in a CSS selector");
        if (reply is null)
        {
            return [];
        }

        reply.Html ??= new HtmlParser().ParseDocument(reply.Text);
        var page = (IDocument)reply.Html;
        return page.All.Where(element => query.Match(element, page.DocumentElement)).Select(ValueOf).OfType<string>();
    }

    private string? ValueOf(IElement element) =>
        element switch
        {
            _ when attribute is not null => element.GetAttribute(attribute),
            IHtmlInputElement input => input.Value,
            IHtmlTextAreaElement area => area.Value,
            _ => string.Join(' ', element.TextContent.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)),
        };
}
