using Xunit.v3;

namespace PerfOps.Tests.Support;

/// <summary>Marks tests that start a server or another program. <c>build.ps1 Unit</c> leaves them out.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class NeedsServerAttribute : Attribute, ITraitAttribute
{
    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new("Needs", "Server")];
}
