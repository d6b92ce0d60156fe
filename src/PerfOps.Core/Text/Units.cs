namespace PerfOps.Text;

/// <summary>The units of metrics, as results store them.</summary>
internal static class Units
{
    public const string Milliseconds = "ms";
    public const string Percent = "%";
    public const string PerSecond = "/s";
    public const string Bytes = "B";
    public const string BytesPerSecond = "B/s";
    public const string Count = "";
}
