namespace PerfOps.Plans.Readers;

/// <summary>The keys that a plan may hold. A test keeps <c>module/schemas/plan.schema.json</c> in step with these.</summary>
internal static class PlanKeys
{
    public static readonly string[] Load =
    [
        "Stages",
        "Rate",
        "Users",
        "Duration",
        "Iterations",
        "Pacing",
        "Arrivals",
        "MaxInFlight",
    ];

    public static readonly string[] Plan =
    [
        "Name",
        "BaseUri",
        "Profile",
        .. Load,
        "Seed",
        "WarmUp",
        "Timeout",
        "Repeat",
        "MaxFailures",
        "Headers",
        "Auth",
        "UseDefaultCredentials",
        "Certificate",
        "Proxy",
        "HttpVersion",
        "Engine",
        "SkipCertificateCheck",
        "WaitFor",
        "WaitTimeout",
        "Thresholds",
        "Goal",
        "BreakLatency",
        "BreakErrorPercent",
        "Watch",
        "Setup",
        "Teardown",
        "Scenarios",
        "Queue",
        "$schema",
    ];

    public static readonly string[] Stage = ["Rate", "Users", "Duration", "Ramp", "From"];

    public static readonly string[] Scenario =
    [
        "Name",
        "Weight",
        "Parameters",
        .. Load,
        "Feed",
        "FeedOrder",
        "OnFailure",
        "Retries",
        "UserSetup",
        "UserTeardown",
        "Steps",
    ];

    /// <summary>What only an HTTP step can have, beside its path.</summary>
    public static readonly string[] Request =
    [
        "Method",
        "Headers",
        "Body",
        "Json",
        "Form",
        "Multipart",
        "File",
        "ContentType",
        "ExpectStatus",
        "ExpectBody",
        "ExpectJson",
        "Extract",
    ];

    public static readonly string[] Broker = ["Broker", "Option", "Force"];

    /// <summary>What a published message holds.</summary>
    public static readonly string[] Message = ["Headers", "Body", "Json", "File", "Size", "RandomJson", "ContentType"];

    public static readonly string[] Queue =
    [
        "Name",
        "ConsumerUri",
        "Producers",
        "Consumers",
        "Interval",
        "StartDelay",
        "ConsumerRate",
        "ConsumerDelay",
        "ConfirmWindow",
        "Prefetch",
        "Connections",
        .. Message,
        "Option",
        "Force",
        "Keep",
    ];

    public static readonly string[] Step =
    [
        "Name",
        "Path",
        "Pause",
        "Publish",
        "Consume",
        .. Request.Union(Message),
        .. Broker,
        "Timeout",
        "ThinkTime",
        "OnFailure",
        "Retries",
    ];

    public static readonly string[] Upload = ["File", "ContentType"];

    public static readonly string[] Auth =
    [
        "Bearer",
        "User",
        "Password",
        "TokenUri",
        "ClientId",
        "ClientSecret",
        "Scope",
        "Audience",
    ];

    public static readonly string[] Certificate = ["File", "KeyFile", "Password"];

    public static readonly string[] Threshold = ["Rule", "StartAfter", "AbortAfter"];

    public static readonly string[] Watch = ["Name", "Process", "Prometheus", "Metrics"];
}
