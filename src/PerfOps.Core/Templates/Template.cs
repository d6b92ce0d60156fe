namespace PerfOps.Templates;

/// <summary>Text with places that are filled in for each request.</summary>
internal sealed class Template
{
    private readonly Func<ITemplateContext, string>? render;

    public Template(string constant) => Constant = constant;

    public Template(Func<ITemplateContext, string> render, IEnumerable<string> variables)
    {
        this.render = render;
        Variables = [.. variables];
    }

    /// <summary>The text, when nothing in it changes from one request to the next.</summary>
    public string? Constant { get; }

    /// <summary>The names that it needs from a feed, an extraction or a script.</summary>
    public IReadOnlyList<string> Variables { get; } = [];

    public static implicit operator Template(string constant) => new(constant);

    public static Template Join(params IEnumerable<Template> templates)
    {
        var parts = templates.ToArray();
        return Array.TrueForAll(parts, part => part.Constant is not null)
            ? new Template(string.Concat(parts.Select(part => part.Constant)))
            : new Template(
                scope => string.Concat(Array.ConvertAll(parts, part => part.Render(scope))),
                parts.SelectMany(part => part.Variables)
            );
    }

    /// <exception cref="TemplateRenderException">
    /// A variable has no value, or a value cannot stand in its place.
    /// </exception>
    public string Render(ITemplateContext scope) => Constant ?? render!(scope);

    public Template Select(Func<string, string> change) =>
        Constant is null ? new Template(scope => change(render!(scope)), Variables) : new Template(change(Constant));
}
