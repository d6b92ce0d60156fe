namespace PerfOps.Monitoring.Target;

/// <summary>Turns ever-growing totals into their growth since the last reading.</summary>
internal sealed class CounterDeltas
{
    private readonly Dictionary<string, double> last = [];

    /// <summary>Null on the first reading, and after a restart has set the total back.</summary>
    public double? Of(string name, double? total)
    {
        if (total is not { } now)
        {
            return null;
        }

        var growth = last.TryGetValue(name, out var before) && now >= before ? now - before : (double?)null;
        last[name] = now;
        return growth;
    }
}
