namespace PerfOps.Results;

/// <summary>
/// One slice of one series' timeline, for reports to draw. It holds percentiles and no histogram, so slices are never
/// pooled.
/// </summary>
internal sealed record SeriesSlice(
    double Start,
    double Seconds,
    long Ok,
    long Failed,
    double? P50Ms = null,
    double? P95Ms = null
);
