namespace PerfOps.Binding.Options;

/// <summary>The properties of piped objects that hold a measurement. One that is null has its usual name.</summary>
internal sealed record MeasurementProperties
{
    public string? Value { get; init; }

    public string? Unit { get; init; }

    public string? Series { get; init; }

    public string? Run { get; init; }

    public string? Status { get; init; }
}
