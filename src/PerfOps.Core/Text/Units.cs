namespace PerfOps.Text;

internal static class Units
{
    public const string Milliseconds = "ms";
    public const string Percent = "%";
    public const string PerSecond = "/s";
    public const string Bytes = "B";
    public const string Count = "";
}
