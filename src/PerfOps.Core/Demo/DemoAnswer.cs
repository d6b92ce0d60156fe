namespace PerfOps.Demo;

/// <summary>What the demo server replies to one request, and how late.</summary>
internal sealed record DemoAnswer(int Status, string Body, double DelayMs);
