namespace PerfOps.Plans;

/// <summary>The keys that a plan may hold. A test keeps <c>module/schemas/plan.schema.json</c> in step with these.</summary>
internal static class PlanKeys
{
    public static readonly string[] Plan =
    [
        "Name", "BaseUri", "Profile", "Stages", "Rate", "Users", "Duration", "Iterations", "Pacing", "MaxInFlight",
        "WarmUp", "Timeout", "Repeat", "Headers", "HttpVersion", "SkipCertificateCheck", "WaitFor", "WaitTimeout",
        "Thresholds", "Scenarios", "$schema",
    ];

    public static readonly string[] Stage = ["Rate", "Users", "Duration", "Ramp", "From"];

    public static readonly string[] Scenario = ["Name", "Weight", "Steps"];

    public static readonly string[] Step =
        ["Name", "Method", "Path", "Headers", "Body", "Json", "ContentType", "ExpectStatus", "Timeout", "ThinkTime"];
}
