using System.Buffers.Text;
using System.Text;
using PerfOps.Plans;
using PerfOps.Templates;

namespace PerfOps.Protocols.WebSockets;

/// <summary>The message that a WebSocket step sends.</summary>
internal sealed record OutgoingMessage(BodyTemplate Body, bool IsBinary)
{
    /// <summary>Whether the body is the Base64 of the bytes to send.</summary>
    public bool IsBase64 { get; init; }

    /// <exception cref="TemplateRenderException">A placeholder cannot be filled in.</exception>
    public byte[] Render(ITemplateContext scope)
    {
        var bytes = Body.Render(scope);
        if (!IsBase64)
        {
            return bytes;
        }

        return Base64.IsValid(bytes)
            ? Convert.FromBase64String(Encoding.ASCII.GetString(bytes))
            : throw new TemplateRenderException("The message is not Base64");
    }
}
