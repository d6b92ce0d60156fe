namespace PerfOps.Templates;

/// <summary>A request that cannot be built. The message holds no value, since any may be a secret.</summary>
internal sealed class TemplateRenderException(string message) : Exception(message);
