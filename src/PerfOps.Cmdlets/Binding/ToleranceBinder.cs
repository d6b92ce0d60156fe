using PerfOps.Binding.Options;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Tolerances;

namespace PerfOps.Binding;

/// <summary>Gathers the limits of a comparison: a tolerance file, with the cmdlet's parameters on top.</summary>
internal static class ToleranceBinder
{
    public static Tolerance Bind(CmdletContext context, ToleranceOptions options)
    {
        var limits = new Tolerance();
        if (options.Tolerance is not null)
        {
            limits = ToleranceFile.Read(context.ReadDataFile("tolerance file", options.Tolerance), context.Warn);
        }

        limits = limits with
        {
            Metrics = options.Metric is [_, ..] names ? [.. names.Select(name => name ?? "")] : null,
            Method = options.Method?.Choice<ComparisonMethod>("method") ?? limits.Method,
            Advisory = options.Advisory ?? limits.Advisory,
            Normalise = options.Normalize,
        };
        if (options.RequireSensitivity is { } isRequired)
        {
            limits = limits.WithSensitivity(isRequired);
        }

        if (options.Floor is { } floor)
        {
            limits = limits.WithFloor(ToleranceFile.ReadFloor(floor));
        }

        return options.MaxRegressionPercent is { } percent ? limits.WithLimit(percent) : limits;
    }
}
