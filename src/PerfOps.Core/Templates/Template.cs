using System.Text;

namespace PerfOps.Templates;

/// <summary>Text with places that are filled in for each request.</summary>
internal sealed class Template
{
    private readonly Func<ITemplateContext, string>? render;
    private readonly Template[]? parts;

    public Template(string constant) => Constant = constant;

    public Template(Func<ITemplateContext, string> render, IEnumerable<string> variables)
    {
        this.render = render;
        Variables = [.. variables];
    }

    private Template(Template[] parts)
    {
        this.parts = parts;
        Variables = [.. parts.SelectMany(part => part.Variables)];
    }

    /// <summary>The text, when nothing in it changes from one request to the next.</summary>
    public string? Constant { get; }

    /// <summary>The names that it needs from a feed, an extraction or a script.</summary>
    public IReadOnlyList<string> Variables { get; } = [];

    /// <summary>Its stretches of constant text, and the places between them.</summary>
    public IReadOnlyList<Template> Parts => parts ?? [this];

    public static implicit operator Template(string constant) => new(constant);

    public static Template Join(params IEnumerable<Template> templates)
    {
        var joined = new List<Template>();
        var text = new StringBuilder();
        foreach (var part in templates.SelectMany(template => template.Parts))
        {
            if (part.Constant is not null)
            {
                text.Append(part.Constant);
                continue;
            }

            joined.AddRange(text.ToString(), part);
            text.Clear();
        }

        joined.Add(text.ToString());
        joined.RemoveAll(part => part.Constant is "");
        return joined switch
        {
            [] => "",
            [var only] => only,
            _ => new Template([.. joined]),
        };
    }

    /// <exception cref="TemplateRenderException">
    /// A variable has no value, or a value cannot stand in its place.
    /// </exception>
    public string Render(ITemplateContext scope) => Constant ?? render?.Invoke(scope) ?? RenderParts(scope);

    public Template Select(Func<string, string> change) =>
        Constant is null ? new Template(scope => change(Render(scope)), Variables) : new Template(change(Constant));

    private string RenderParts(ITemplateContext scope)
    {
        if (parts!.Length == 2)
        {
            return parts[0].Render(scope) + parts[1].Render(scope);
        }

        var texts = new string[parts.Length];
        for (var index = 0; index < texts.Length; index++)
        {
            texts[index] = parts[index].Render(scope);
        }

        return string.Concat(texts);
    }
}
