namespace PerfOps.Plans;

/// <summary>What signs requests with AWS Signature V4. No record, whose text form would show secrets.</summary>
internal sealed class AwsCredentials
{
    public required string Region { get; init; }

    /// <summary>The name under which the service signs, such as <c>execute-api</c>.</summary>
    public required string Service { get; init; }

    public required string AccessKeyId { get; init; }

    public required string SecretAccessKey { get; init; }

    /// <summary>Null unless the keys are temporary.</summary>
    public string? SessionToken { get; init; }
}
