using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>A place where a metric moved to a new level and stayed.</summary>
public sealed class ChangeRow
{
    internal ChangeRow() { }

    /// <summary>The first point after the change, from 0.</summary>
    public int Index { get; internal init; }

    /// <summary>The median from the change before this one up to here.</summary>
    public double Before { get; internal init; }

    public double After { get; internal init; }

    /// <summary>Null for a move from zero.</summary>
    public double? ChangePercent => Before == 0 ? null : (After - Before) / Math.Abs(Before) * 100;

    /// <summary>Null for plain numbers, as is all that follows.</summary>
    public bool? IsWorse { get; internal init; }

    public string? Name { get; internal init; }

    public string? Series { get; internal init; }

    public string? Metric { get; internal init; }

    public string? Unit { get; internal init; }

    public DateTimeOffset? StartedAt { get; internal init; }

    /// <summary>The first commit that was measured after the change.</summary>
    public string? Commit { get; internal init; }

    /// <summary>The last commit that was measured before it.</summary>
    public string? PreviousCommit { get; internal init; }

    /// <summary>Whether the hardware changed at the same point, and may be the cause.</summary>
    public bool? HardwareChanged { get; internal init; }

    public override string ToString() =>
        $"at {Index}: {NumberFormat.WithUnit(Before, Unit)} to {NumberFormat.WithUnit(After, Unit)}";
}
