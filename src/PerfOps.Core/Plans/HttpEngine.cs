namespace PerfOps.Plans;

/// <summary>Which HTTP client a plan asks for with its Engine key.</summary>
internal enum HttpEngine
{
    /// <summary>The native client where the plan needs nothing more, and otherwise the general one.</summary>
    Auto,

    /// <summary>.NET's own client, which can send every plan.</summary>
    General,
}
