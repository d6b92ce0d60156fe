namespace PerfOps.Demo;

internal sealed record DemoAnswer(int Status, string Body, double DelayMs);
