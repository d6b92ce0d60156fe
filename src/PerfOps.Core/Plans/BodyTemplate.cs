using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>The body of a request or a message, with places that are filled in each time.</summary>
/// <param name="identity">What makes this the same body in another run.</param>
internal sealed class BodyTemplate(string contentType, string identity, params BodyPart[] parts)
{
    private byte[]? constant;

    public string ContentType => contentType;

    public string Identity => identity;

    public IEnumerable<string> Variables => parts.SelectMany(part => part.Text?.Variables ?? []);

    public bool IsConstant { get; } = Array.TrueForAll(parts, part => part.Text is null or { Constant: not null });

    public byte[] Render(ITemplateContext scope)
    {
        if (!IsConstant)
        {
            return Join(scope);
        }

        constant ??= Join(scope);
        return constant;
    }

    private byte[] Join(ITemplateContext scope)
    {
        if (parts is [var only])
        {
            return only.Render(scope);
        }

        var pieces = new byte[parts.Length][];
        for (var index = 0; index < parts.Length; index++)
        {
            pieces[index] = parts[index].Render(scope);
        }

        var joined = new byte[pieces.Sum(piece => piece.Length)];
        var at = 0;
        foreach (var piece in pieces)
        {
            piece.CopyTo(joined, at);
            at += piece.Length;
        }

        return joined;
    }
}
