using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>One of the first failures of a cause, or one of the slowest requests of a series.</summary>
public sealed class SampleRow
{
    private readonly RequestSample sample;

    internal SampleRow(string series, RequestSample sample)
    {
        Series = series;
        this.sample = sample;
    }

    public string Series { get; }

    /// <summary>When it was sent.</summary>
    public DateTimeOffset At => sample.At;

    public double DurationMs => sample.DurationMs;

    public string? Status => sample.Status;

    /// <summary>Its cause, as in the result's errors; null for a success.</summary>
    public string? Failure => sample.Failure;

    /// <summary>Null unless the request carried a traceparent header.</summary>
    public string? TraceId => sample.TraceId;

    /// <summary>The start of its reply; null unless bodies were kept.</summary>
    public string? ResponseBody => sample.ResponseBody;

    public override string ToString() => $"{Series}: {Failure ?? NumberFormat.Milliseconds(DurationMs)}";
}
