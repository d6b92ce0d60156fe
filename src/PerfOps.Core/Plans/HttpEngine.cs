namespace PerfOps.Plans;

/// <summary>Which HTTP client a plan asks for with its Engine key.</summary>
internal enum HttpEngine
{
    /// <summary>The native client, unless the plan needs what only the general one has.</summary>
    Auto,

    /// <summary>.NET's own client, which can send every plan.</summary>
    General,
}
