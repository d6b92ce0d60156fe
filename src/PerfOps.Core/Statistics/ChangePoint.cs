namespace PerfOps.Statistics;

/// <param name="Index">The first point after the shift.</param>
/// <param name="Before">The median since the shift before it.</param>
internal readonly record struct ChangePoint(int Index, double Before, double After);
