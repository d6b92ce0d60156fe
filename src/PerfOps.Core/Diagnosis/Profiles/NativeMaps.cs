using Microsoft.Diagnostics.Tracing;
using Microsoft.Diagnostics.Tracing.Parsers.Clr;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Says which statement the machine code at an address was compiled from. TraceEvent's own answer is interpolated, and
/// may lie in a branch that never ran.
/// </summary>
internal sealed class NativeMaps
{
    private readonly List<(ulong Start, int Offset)> stretches = [];

    /// <param name="path">A trace that ends in a list of all methods.</param>
    public NativeMaps(string path)
    {
        using var source = new EventPipeEventSource(path);
        var rundown = new ClrRundownTraceEventParser(source);

        // A method's map comes just before the method itself.
        (long Method, List<(int Native, int Offset)> Entries) map = (0, []);
        rundown.MethodILToNativeMapDCStop += next =>
            map = (
                next.MethodID,
                [
                    .. Enumerable
                        .Range(0, next.CountOfMapEntries)
                        .Select(at => (next.NativeOffset(at), next.ILOffset(at))),
                ]
            );
        rundown.MethodDCStopVerbose += method =>
        {
            var entries = map.Method == method.MethodID ? map.Entries : [];
            var start = method.MethodStartAddress;
            stretches.Add((start, -1));
            stretches.AddRange(
                from entry in entries
                where entry.Native >= 0 && entry.Native < method.MethodSize
                select (start + (ulong)entry.Native, entry.Offset)
            );
            map = (0, []);
        };
        source.Process();
        stretches = [.. stretches.OrderBy(stretch => stretch.Start)];
    }

    /// <param name="address">As on a stack, where it follows the instruction that is running.</param>
    /// <returns>In the method's intermediate language; below 0 when it is not known.</returns>
    public int OffsetAt(ulong address)
    {
        var before = Comparer<(ulong Start, int)>.Create((stretch, _) => stretch.Start < address ? -1 : 1);
        var next = ~stretches.BinarySearch(default, before);
        return next > 0 ? stretches[next - 1].Offset : -1;
    }
}
