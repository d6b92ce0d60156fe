namespace PerfOps.Formats.Results.JMeter;

/// <summary>One row or element of a JMeter log. A text that is empty was absent.</summary>
internal readonly ref struct JMeterSample
{
    public ReadOnlySpan<char> Label { get; init; }

    public ReadOnlySpan<char> Thread { get; init; }

    public ReadOnlySpan<char> Code { get; init; }

    public ReadOnlySpan<char> Message { get; init; }

    /// <summary>In milliseconds since 1970.</summary>
    public double? Stamp { get; init; }

    public double Elapsed { get; init; }

    public bool Succeeded { get; init; }

    public double? BytesReceived { get; init; }

    public double? BytesSent { get; init; }

    public bool IsTransaction => Message.StartsWith("Number of samples in transaction");
}
