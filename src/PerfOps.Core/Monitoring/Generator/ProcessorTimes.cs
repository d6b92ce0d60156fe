using System.Globalization;
using System.Runtime.InteropServices;

namespace PerfOps.Monitoring.Generator;

/// <summary>How all processors of this machine have spent their time since it started, in seconds.</summary>
/// <param name="Stolen">Time for which a hypervisor ran another machine on them.</param>
internal readonly record struct ProcessorTimes(double Total, double Idle, double Stolen)
{
    // Linux counts these times in hundredths of a second on every architecture that .NET runs on.
    private const double TicksPerSecond = 100;

    public double Busy => Total - Idle - Stolen;

    /// <summary>Null where the system does not tell, as on macOS.</summary>
    public static ProcessorTimes? Read()
    {
        if (OperatingSystem.IsWindows())
        {
            // The kernel's time includes the idle time.
            return GetSystemTimes(out var idle, out var kernel, out var user) != 0
                ? new ProcessorTimes((kernel + user) / 1e7, idle / 1e7, 0)
                : null;
        }

        try
        {
            return OperatingSystem.IsLinux() ? Parse(File.ReadLines("/proc/stat").FirstOrDefault() ?? "") : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Reads the first line of /proc/stat: user, nice, system, idle, iowait, irq, softirq and steal.</summary>
    public static ProcessorTimes? Parse(string line)
    {
        var seconds = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Take(8)
            .Select(word => long.TryParse(word, CultureInfo.InvariantCulture, out var ticks) ? ticks : double.NaN)
            .Select(ticks => ticks / TicksPerSecond)
            .ToList();
        return seconds.Count == 8 && seconds.TrueForAll(double.IsFinite)
            ? new ProcessorTimes(seconds.Sum(), seconds[3] + seconds[4], seconds[7])
            : null;
    }

    [DllImport("kernel32")]
    private static extern int GetSystemTimes(out long idle, out long kernel, out long user);
}
