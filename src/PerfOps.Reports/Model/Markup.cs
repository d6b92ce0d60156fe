using System.Globalization;
using System.Net;
using System.Text;
using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>
/// Builds HTML or SVG. Every interpolated value is escaped, so that users' text cannot become markup.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    /// <summary>Text of our own that goes in as it is.</summary>
    public static Markup Trusted(string markup)
    {
        var trusted = new Markup();
        trusted.text.Append(markup.ReplaceLineEndings("\n"));
        return trusted;
    }

    /// <summary>A piece that goes inside a line.</summary>
    public static Markup Inline(FormattableString piece)
    {
        var markup = new Markup().Add(piece);
        markup.text.Length--;
        return markup;
    }

    /// <summary>A style sheet or a script that is built into this assembly.</summary>
    public static Markup Styles(string name)
    {
        using var reader = new StreamReader(typeof(Markup).Assembly.GetManifestResourceStream(name)!);
        return Trusted(reader.ReadToEnd());
    }

    /// <summary>The class in the style sheets for a verdict or a kind of column.</summary>
    public static string Class(Enum value) => value.ToString().ToLowerInvariant();

    public Markup Add(FormattableString line)
    {
        var values = line.GetArguments()
            .Select(value =>
                value switch
                {
                    Markup markup => markup.ToString(),
                    double number => number.ToString("0.#", CultureInfo.InvariantCulture),

                    // The second step keeps a CI command out of the page, should the page be printed to a log.
                    _ => WebUtility
                        .HtmlEncode(LogText.Flat(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""))
                        .Replace("##", "&#35;&#35;", StringComparison.Ordinal),
                }
            );
        text.AppendFormat(CultureInfo.InvariantCulture, line.Format, [.. values]).Append('\n');
        return this;
    }

    public override string ToString() => text.ToString();
}
