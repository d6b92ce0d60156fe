namespace PerfOps.Diagnosis.Traces;

/// <summary>OpenTelemetry's kinds of span, with OTLP's numbers.</summary>
internal enum SpanRole
{
    Unspecified,
    Internal,
    Server,
    Client,
    Producer,
    Consumer,
}
