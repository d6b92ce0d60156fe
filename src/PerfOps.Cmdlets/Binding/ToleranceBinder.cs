using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Tolerances;

namespace PerfOps.Binding;

/// <summary>Gathers the limits of a comparison: a tolerance file, with the cmdlet's parameters on top.</summary>
internal static class ToleranceBinder
{
    public static Tolerance Bind(Arguments arguments, Action<string> warn)
    {
        var limits = arguments["Tolerance"] is { } file
            ? ToleranceFile.Read(DataFile.Read(arguments.ResolvePath(file.Text()), warn), warn)
            : new Tolerance();
        limits = limits with
        {
            Metrics = arguments["Metric"]?.Items() is [_, ..] names ? [.. names.Select(name => name.Text())] : null,
            Advisory = arguments["Advisory"]?.Boolean() ?? limits.Advisory,
            Normalise = arguments["Normalize"]?.Boolean() == true,
        };
        limits = arguments["Floor"] is { } floor ? limits.WithFloor(ToleranceFile.ReadFloor(floor)) : limits;
        return arguments["MaxRegressionPercent"]?.Number(0, 1e6) is { } percent ? limits.WithLimit(percent) : limits;
    }
}
