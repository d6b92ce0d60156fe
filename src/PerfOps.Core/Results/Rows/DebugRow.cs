namespace PerfOps.Results;

/// <summary>One request and its reply, as Debug-PerfScenario shows them. Secrets are masked in all of it.</summary>
public sealed class DebugRow
{
    internal DebugRow() { }

    /// <summary>Setup or Teardown for those steps of the plan.</summary>
    public string Scenario { get; internal init; } = "";

    public string Step { get; internal init; } = "";

    /// <summary>Null for a step that sends no request, or whose request could not be made.</summary>
    public string? Method { get; internal init; }

    public string? Uri { get; internal init; }

    public IReadOnlyDictionary<string, string> RequestHeaders { get; internal init; } = null!;

    public string? RequestBody { get; internal init; }

    /// <summary>Null when nothing answered.</summary>
    public string? Status { get; internal init; }

    public IReadOnlyDictionary<string, string> ResponseHeaders { get; internal init; } = null!;

    /// <summary>For a stream, a line for each event.</summary>
    public string? ResponseBody { get; internal init; }

    /// <summary>The variables that the step gave a value.</summary>
    public IReadOnlyDictionary<string, string> Extracted { get; internal init; } = null!;

    /// <summary>Why the step failed, with the value that a check found; null when it did not.</summary>
    public string? Failure { get; internal init; }

    public double DurationMs { get; internal init; }

    /// <summary>For a poll that is followed by another, the value that it found.</summary>
    internal string? Unmet { get; init; }

    public override string ToString() => $"{Scenario}/{Step}: {Failure ?? Status}";
}
