using PerfOps.Load;

namespace PerfOps.Watching;

/// <summary>Something that can say how the target is doing. It is asked about once a second, by one caller.</summary>
internal interface IResourceSource : IDisposable
{
    /// <summary>Names it in warnings, with no secret.</summary>
    string Description { get; }

    /// <summary>A rate has no reading on the first call.</summary>
    /// <exception cref="PerfOpsException">It cannot be read now.</exception>
    Task<IReadOnlyList<Reading>> ReadAsync(CancellationToken cancellation);
}

/// <summary>Turns ever-growing totals into their growth since the last reading.</summary>
internal sealed class Deltas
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

internal static class Readings
{
    /// <summary>Those that have a value.</summary>
    public static List<Reading> Known(params IEnumerable<(string Name, double? Value, string Unit)> readings) =>
        [
            .. readings
                .Where(one => one.Value is { } value && double.IsFinite(value))
                .Select(one => new Reading(one.Name, one.Value!.Value, one.Unit)),
        ];
}
