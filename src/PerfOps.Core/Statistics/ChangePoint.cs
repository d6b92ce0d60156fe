namespace PerfOps.Statistics;

/// <summary>A place in a sequence where its level changes.</summary>
/// <param name="Index">The first point after the shift.</param>
/// <param name="Before">The median since the shift before it.</param>
internal readonly record struct ChangePoint(int Index, double Before, double After);
