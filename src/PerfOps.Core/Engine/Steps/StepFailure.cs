namespace PerfOps.Engine.Steps;

/// <summary>Why a step failed.</summary>
/// <param name="Cause">One of few values, since failures are grouped by it.</param>
/// <param name="IsUnreachable">Whether the target could not be reached at all.</param>
/// <param name="GeneratorWarning">A warning, when this machine and not the target was at fault.</param>
internal sealed record StepFailure(
    string Cause,
    string? Example = null,
    bool IsUnreachable = false,
    string? GeneratorWarning = null
)
{
    /// <summary>One case of the cause, safe to show.</summary>
    public string? Example
    {
        get => field ?? MaskedSample?.Value;
        init;
    } = Example;

    /// <summary>The text that a check found. It may hold a secret, so no result keeps it.</summary>
    public string? Seen { get; init; }

    /// <summary>That text as an example. It must be asked for before the iteration goes on.</summary>
    public Lazy<string>? MaskedSample { get; init; }

    /// <summary>
    /// Masks the example. A cause is in PerfOps's own words, unless a script gave it and has masked it.
    /// </summary>
    public StepFailure Redacted(Func<string, string> redact) =>
        Example is null ? this : this with { Example = redact(Example) };

    public override string ToString() => $"{Cause}. {Example}".TrimEnd();
}
