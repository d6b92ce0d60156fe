using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>One reading of the target's resources, on the same clock as the timeline.</summary>
public sealed class ResourceRow
{
    internal ResourceRow(int run, Resource resource, ResourcePoint point)
    {
        Run = run;
        Name = resource.Name;
        Seconds = point.Seconds;
        Value = point.Value;
        Unit = resource.Unit;
    }

    public int Run { get; }

    public string Name { get; }

    public double Seconds { get; }

    public double Value { get; }

    public string Unit { get; }

    public override string ToString() => $"{Name}: {NumberFormat.WithUnit(Value, Unit)}";
}
