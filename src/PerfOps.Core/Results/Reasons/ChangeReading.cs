using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>A measured change beside its limit.</summary>
/// <param name="Basis">What it rests on, as a phrase from <see cref="ChangeBasis"/>.</param>
internal sealed record ChangeReading(Change Change, double LimitPercent, string Basis)
{
    public string Limit => $"the {NumberFormat.Percent(LimitPercent)} limit";

    /// <summary>As in <see cref="ComparisonRow.IsOfTypicalRun"/>.</summary>
    public bool IsOfTypicalRun { get; init; }

    public string Describe(string judgement) =>
        $"{(IsOfTypicalRun ? "in a typical run, " : "")}{Change}, {judgement} ({Basis}).";

    public string DescribeExcused(string excuse) => Describe($"over {Limit}, but {excuse}");
}
