using PerfOps.Engine.Steps;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>The health of a Raspberry Pi as readings, wherever they come from, and what they mean for a run.</summary>
internal static class PiReadings
{
    private const string Throttled = "throttled";
    private const string UnderVoltage = "under_voltage";

    // The firmware lowers the clock from this temperature on, and whenever the voltage is too low.
    private const double ThrottlingCelsius = 80;

    /// <param name="isThrottled">Null when only the temperature and the voltage can tell.</param>
    public static List<MetricSample> Of(double? celsius, bool? isUnderVoltage, bool? isThrottled)
    {
        static double? Flag(bool? isSet) => isSet is { } known ? (known ? 1 : 0) : null;

        if (celsius is not null || isUnderVoltage is not null)
        {
            isThrottled ??= celsius >= ThrottlingCelsius || isUnderVoltage == true;
        }

        return ResourceSamples.Known(
            ("temperature", celsius, Units.Count),
            (UnderVoltage, Flag(isUnderVoltage), Units.Count),
            (Throttled, Flag(isThrottled), Units.Count)
        );
    }

    public static double ThrottledPercent(IEnumerable<ResourceTrack> tracks) => PercentSet(Throttled, tracks);

    public static IEnumerable<string> Warnings(IReadOnlyCollection<ResourceTrack> tracks)
    {
        if (ThrottledPercent(tracks) is > 0 and var percent)
        {
            var cause = PercentSet(UnderVoltage, tracks) > 0 ? "its power supply is too weak" : "it is too hot";
            yield return $"The Raspberry Pi was throttled for "
                + $"{NumberFormat.Percent(Math.Ceiling(percent))} of the run, "
                + $"because {cause}. That slows any code.";
        }
    }

    // A script or a counter may report something else under the same name.
    private static double PercentSet(string flag, IEnumerable<ResourceTrack> tracks) =>
        tracks
            .Where(track => track.Source is RaspberryPiSource or PrometheusSource { IsOfRaspberryPi: true })
            .Select(track => track.Build())
            .Where(resource => resource.Name.EndsWith(flag, StringComparison.Ordinal))
            .Select(resource => 100 * resource.Values.Mean)
            .DefaultIfEmpty()
            .Max();
}
