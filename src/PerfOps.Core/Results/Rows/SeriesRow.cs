using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The figures of one series, or of the total. Latency covers successes; unknown is null.</summary>
public sealed class SeriesRow
{
    private readonly SeriesSummary series;

    internal SeriesRow(SeriesSummary series) => this.series = series;

    public string Name => series.Name;

    public long? Count => (long?)Read("count");

    public long? Ok => (long?)Read("ok");

    public long? Failed => (long?)Read("failed");

    public long? Interrupted => series.Counts?.Interrupted;

    public long? Dropped => (long?)Read("dropped");

    public double? ErrorPercent => series.Value(MetricCatalog.Errors);

    public double? Rps => series.Value(MetricCatalog.Rps);

    public double? MinMs => Read("min");

    public double? MeanMs => Read("mean");

    public double? P50Ms => Read("p50");

    public double? P75Ms => Read("p75");

    public double? P90Ms => Read("p90");

    public double? P95Ms => Read("p95");

    public double? P99Ms => Read("p99");

    public double? P999Ms => Read("p99.9");

    public double? MaxMs => Read("max");

    public long? BytesSent => (long?)Read("bytes_sent");

    public long? BytesReceived => (long?)Read("bytes_received");

    public override string ToString() =>
        $"{Name}: count {NumberFormat.Count(Count)}, errors {NumberFormat.Percent(ErrorPercent)}, "
            + $"p95 {NumberFormat.Milliseconds(P95Ms)}";

    private double? Read(string metric) => series.Value(MetricCatalog.Get(metric));
}
