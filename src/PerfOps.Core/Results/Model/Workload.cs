namespace PerfOps.Results;

/// <summary>What was asked for. It holds no header, body or query, so it holds no secret.</summary>
/// <param name="Fingerprint">Equal for equal steps and stages.</param>
/// <param name="LoadFingerprint">Equal for equal stages, whatever the steps.</param>
/// <param name="Only">The scenarios that ran, if the plan has others too.</param>
internal sealed record Workload(
    string Fingerprint,
    string LoadFingerprint,
    string Description,
    string? Target = null,
    string? Only = null
);
