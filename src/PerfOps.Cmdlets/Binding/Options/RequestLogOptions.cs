using System.Management.Automation;

namespace PerfOps.Binding.Options;

/// <summary>The parameter that keeps a row for each request.</summary>
internal sealed record RequestLogOptions : ParameterGroup
{
    [Parameter]
    public string? RequestLog { get; init; }
}
