using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>Either text to fill in, or bytes to send as they are.</summary>
internal sealed record BodyPart(Template? Text = null, byte[]? Bytes = null);
