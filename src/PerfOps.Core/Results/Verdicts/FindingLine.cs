namespace PerfOps.Results;

/// <summary>The worst finding of a series, with the other metrics on which the series fares as badly.</summary>
/// <param name="Findings">How many findings it speaks for.</param>
internal sealed record FindingLine(Verdict Severity, string? Series, string Text, int Findings = 1);
