using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>A regular expression whose placeholders stand for themselves, and whose matching ends in time.</summary>
internal sealed class RegexTemplate
{
    private static readonly TimeSpan MatchTimeout = TimeSpan.FromSeconds(1);

    private readonly Template pattern;
    private readonly Regex? constant;

    private RegexTemplate(Template pattern)
    {
        this.pattern = pattern;
        var example = Compile(pattern.Render(new StandInContext("1")));
        constant = pattern.Constant is null ? null : example;
    }

    public IReadOnlyList<string> Variables => pattern.Variables;

    public static RegexTemplate Read(Field field, TemplateReader templates)
    {
        try
        {
            return new RegexTemplate(templates.Read(field, (object value) => Regex.Escape(Escapes.None(value))));
        }
        catch (RegexParseException error)
        {
            throw field.Error(templates.Secrets.Redact(error.Message));
        }
    }

    /// <exception cref="RegexParseException">A value does not fit its place.</exception>
    public Regex For(ITemplateContext scope) => constant ?? Compile(pattern.Render(scope));

    private static Regex Compile(string pattern) => new(pattern, RegexOptions.CultureInvariant, MatchTimeout);
}
