using System.Text;
using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>Either text to fill in, or bytes to send as they are.</summary>
/// <param name="Charset">The encoding of the text; null for UTF-8.</param>
internal sealed record BodyPart(Template? Text = null, byte[]? Bytes = null, Encoding? Charset = null)
{
    public byte[] Render(ITemplateContext scope) =>
        Bytes ?? Escapes.ToBytes(Text!.Render(scope), Charset ?? Encoding.UTF8);
}
