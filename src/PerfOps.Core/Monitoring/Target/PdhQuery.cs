using System.Runtime.InteropServices;

namespace PerfOps.Monitoring.Target;

/// <summary>A query of Windows' Performance Data Helper. Its English paths work in every language of Windows.</summary>
internal sealed class PdhQuery : ICounterQuery
{
    private const string Library = "pdh.dll";
    private const uint AsUncappedDouble = 0x0200 | 0x8000;
    private const uint NewData = 1;
    private const uint MoreData = 0x800007D2;

    private readonly List<Func<double?>> counters = [];
    private readonly nint handle;

    private PdhQuery() => Check(PdhOpenQueryW(null, 0, out handle), "The counters");

    public static ICounterQuery Open(IReadOnlyList<string> paths)
    {
        if (!OperatingSystem.IsWindows())
        {
            throw new PerfOpsException("Only Windows can read them. From here, watch windows_exporter.");
        }

        var query = new PdhQuery();
        try
        {
            foreach (var path in paths)
            {
                query.counters.Add(query.Add(path));
            }

            return query;
        }
        catch (PerfOpsException)
        {
            query.Dispose();
            throw;
        }
    }

    public IReadOnlyList<double?> Collect()
    {
        Check(PdhCollectQueryData(handle), "The counters");
        return counters.ConvertAll(read => read());
    }

    public void Dispose() => _ = PdhCloseQuery(handle);

    private static double? ValueOf(nint counter) =>
        PdhGetFormattedCounterValue(counter, AsUncappedDouble, out _, out var value) == 0 && value.Status <= NewData
            ? value.Number
            : null;

    private static double? SumOf(nint counter)
    {
        uint size = 0;
        if (PdhGetFormattedCounterArrayW(counter, AsUncappedDouble, ref size, out _, 0) != MoreData)
        {
            return null;
        }

        var buffer = Marshal.AllocHGlobal((int)size);
        try
        {
            if (PdhGetFormattedCounterArrayW(counter, AsUncappedDouble, ref size, out var count, buffer) != 0)
            {
                return null;
            }

            var known = Enumerable
                .Range(0, (int)count)
                .Select(index => Marshal.PtrToStructure<Instance>(buffer + (index * Marshal.SizeOf<Instance>())).Value)
                .Where(value => value.Status <= NewData)
                .ToList();
            return known.Count == 0 ? null : known.Sum(value => value.Number);
        }
        finally
        {
            Marshal.FreeHGlobal(buffer);
        }
    }

    private Func<double?> Add(string path)
    {
        var status = PdhAddEnglishCounterW(handle, path, 0, out var counter);

        // Only a ready-made set asks for every instance, and a machine that has none still gives the rest of the set.
        if (path.Contains("(*)", StringComparison.Ordinal))
        {
            return () => status == 0 ? SumOf(counter) : null;
        }

        Check(status, path);
        return () => ValueOf(counter);
    }

    private static void Check(uint status, string subject)
    {
        var problem = status switch
        {
            0 => null,
            0x800007D0 => "the machine does not answer. It needs the Remote Registry service.",
            0x800007D1 or 0x800007D5 => "no such instance is running.",
            0xC0000BB8 or 0xC0000BB9 => "the machine has no such counter.",
            0xC0000BDB or 5 => "access is denied. The user must be in Performance Monitor Users there.",
            _ => $"Windows gave the error 0x{status:X8}.",
        };
        if (problem is not null)
        {
            throw new PerfOpsException($"{subject} cannot be read: {problem}");
        }
    }

    [DllImport(Library, CharSet = CharSet.Unicode), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint PdhOpenQueryW(string? logFile, nint userData, out nint query);

    [DllImport(Library, CharSet = CharSet.Unicode), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint PdhAddEnglishCounterW(nint query, string path, nint userData, out nint counter);

    [DllImport(Library), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint PdhCollectQueryData(nint query);

    [DllImport(Library), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint PdhGetFormattedCounterValue(nint counter, uint format, out uint type, out Value value);

    [DllImport(Library), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint PdhGetFormattedCounterArrayW(
        nint counter,
        uint format,
        ref uint size,
        out uint count,
        nint instances
    );

    [DllImport(Library), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern uint PdhCloseQuery(nint query);

    [StructLayout(LayoutKind.Explicit)]
    private readonly struct Value
    {
        [FieldOffset(0)]
        public readonly uint Status;

        [FieldOffset(8)]
        public readonly double Number;
    }

    // A pointer to the instance's name comes first, padded to eight bytes.
    [StructLayout(LayoutKind.Explicit)]
    private readonly struct Instance
    {
        [FieldOffset(8)]
        public readonly Value Value;
    }
}
