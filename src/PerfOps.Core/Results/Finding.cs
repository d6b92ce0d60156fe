namespace PerfOps.Results;

/// <summary>One reason why a result does not simply pass.</summary>
internal sealed record Finding(Verdict Severity, string Text);
