using PerfOps.Formats.Tolerances;
using PerfOps.Gates;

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
            FloorMilliseconds = arguments["Floor"]?.Duration().TotalMilliseconds ?? limits.FloorMilliseconds,
            Normalise = arguments["Normalize"]?.Boolean() == true,
        };
        return arguments["MaxRegressionPercent"]?.Number(0, 1e6) is { } percent ? limits.WithLimit(percent) : limits;
    }
}
