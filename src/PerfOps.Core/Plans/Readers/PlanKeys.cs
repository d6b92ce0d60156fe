namespace PerfOps.Plans.Readers;

/// <summary>
/// The keys that a plan may hold. A test keeps <c>module/schemas/plan.schema.json</c> in step with these.
/// </summary>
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
        "DefaultBaseUri",
        "Service",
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
        "CaFile",
        "Proxy",
        "HttpVersion",
        "Engine",
        "SkipCertificateCheck",
        "Traceparent",
        "KeepBodies",
        "WaitFor",
        "WaitTimeout",
        "Thresholds",
        "RequireSensitivity",
        "Goal",
        "BreakLatency",
        "BreakErrorPercent",
        "Watch",
        "Explain",
        "Telemetry",
        "Setup",
        "Teardown",
        "Scenarios",
        "Queue",
        "$schema",
    ];

    public static readonly string[] Service = ["Build", "Before", "Start", "Ready", "Stop", "Environment", "Folder"];

    public static readonly string[] Stage = ["Rate", "Users", "Duration", "Ramp", "From"];

    /// <summary>What a scenario or a group may state for all its steps, and each step for itself.</summary>
    public static readonly string[] Failure = ["OnFailure", "Retries", "RetryDelay", "RetryBackoff", "MaxRetryDelay"];

    public static readonly string[] Scenario =
    [
        "Name",
        "Weight",
        "Parameters",
        .. Load,
        "Feed",
        "FeedOrder",
        "FeedCommas",
        .. Failure,
        "WarmUp",
        "MaxFailures",
        "Thresholds",
        "Setup",
        "Teardown",
        "UserSetup",
        "UserTeardown",
        "Steps",
    ];

    /// <summary>What a step of any kind may have. Each <see cref="IStepKind"/> adds its own keys.</summary>
    public static readonly string[] AnyStep =
    [
        "Name",
        "Pause",
        "Set",
        "Steps",
        "Untimed",
        "Always",
        "If",
        "Loop",
        "ForEach",
        "As",
        "Timeout",
        "ThinkTime",
        .. Failure,
    ];

    public static readonly string[] Polling = ["Until", "Interval", "MaxWait"];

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
        "Parameters",
        "Aws",
    ];

    public static readonly string[] Aws = ["Service", "Region", "AccessKeyId", "SecretAccessKey", "SessionToken"];

    public static readonly string[] Certificate = ["File", "KeyFile", "Password"];

    public static readonly string[] Threshold = ["Rule", "StartAfter", "AbortAfter", "Window", "OnBreach"];

    public static readonly string[] Watch = ["Name", "Process", "Prometheus", "Metrics", "Counters", "ComputerName"];

    public static readonly string[] Telemetry = ["Port", "Traces", "Profile"];

    /// <summary>Every key that a step may have, with these kinds of step.</summary>
    public static List<string> Step(IEnumerable<IStepKind> kinds) =>
        [.. kinds.SelectMany(kind => kind.OptionalKeys.Prepend(kind.Key)).Union(AnyStep)];
}
