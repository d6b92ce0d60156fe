using static PerfOps.Text.NumberFormat;

namespace PerfOps.Results;

/// <summary>The reasons of a <see cref="ComparisonRow"/>, but for those in <see cref="ChangeReason"/>.</summary>
internal static class ComparisonReason
{
    public sealed record NoBaseline() : Reason("there is no baseline yet.");

    public sealed record NewSeries() : Reason("it is not in the baseline.");

    public sealed record NewEndpoint(string Status)
        : Reason($"the baseline answers it with status {Status}, so only the rules judge it.");

    public sealed record MissingSeries() : Reason("it is in the baseline but not in this result.");

    /// <param name="Unit">Null unless the other side may have the metric in another unit.</param>
    public sealed record MissingMetric(string Metric, string? Unit, bool IsOfBaseline)
        : Reason(
            $"{(IsOfBaseline ? "the baseline" : "this result")} has no {Metric}{(Unit is null ? "" : $" in {Unit}")}."
        );

    public sealed record LoadWasLowered(bool IsOfBaseline)
        : Reason($"{(IsOfBaseline ? "the baseline" : "this run")} backed off from its load.");

    public sealed record OtherLoad(string? Before, string? After)
        : Reason(
            $"the load was '{Before}' in the baseline and is '{After}' now.",
            "Each load needs a baseline of its own."
        );

    public sealed record OtherSampleSize(string? Before, string? After)
        : Reason(
            $"its {SampleSizes.Parameter} was {Before} in the baseline and is {After} now.",
            "Each size needs a baseline of its own."
        );

    public sealed record StepEdited()
        : Reason("its request, weight or think time differs from the baseline's.", "Record a new baseline.");

    public sealed record ExactMatch(string Metric) : Reason($"{Metric} is exactly as in the baseline.");

    /// <param name="Before">A number, or a text such as a digest.</param>
    public sealed record ExactMismatch(string Metric, object? Before, object? After)
        : Reason($"{Metric} went from {InFull(Before)} to {InFull(After)}, and must match exactly.");

    public sealed record ErrorsWithinLimit(double After, double Limit)
        : Reason($"errors are {Percent(After)}, within the {Percent(Limit)} limit.");

    public sealed record ErrorsOverLimit(double After, double Limit)
        : Reason($"errors are {Percent(After)}, over the {Percent(Limit)} limit.");

    public sealed record ErrorsRose(double After, double? Before)
        : Reason($"errors are {Percent(After)}, significantly above the baseline's {Percent(Before)}.");

    public sealed record CountHeld(Change Change) : Reason($"{PerRequest(Change)}.");

    public sealed record CountFell(Change Change) : Reason($"{PerRequest(Change)}.");

    public sealed record CountRose(Change Change, bool IsSure)
        : Reason($"{PerRequest(Change)}.", IsSure ? null : "It varies, and too few requests were traced to be sure.");

    /// <param name="Trait">What sets these replies apart, as a predicate: "came by a redirect".</param>
    public sealed record RepliesChanged(string Metric, string Trait, double Before, double After, bool IsSure)
        : Reason(
            $"{Percent(After)} of replies {Trait}, against {Percent(Before)} in the baseline.",
            IsSure
                ? $"If that is intended, record a new baseline or state a rule on {Metric}."
                : "More requests would settle whether that is chance."
        );

    public sealed record FalseImprovement(string? Metric)
        : Reason($"{Metric} is better, but the replies are not the baseline's.");

    public sealed record Creep(Reason Cause, bool IsSincePin)
        : Reason(
            $"since the {(IsSincePin ? "pinned baseline" : "history began")}, {Cause.Statement}",
            IsSincePin ? Cause.Remark : $"{Cause.Remark} Add-PerfHistory -Pin -Force accepts a new level.".TrimStart()
        );

    public sealed record EditedStepSlower(Reason Cause)
        : Reason(Cause.Statement, "The step has been edited, so record a new baseline if that is intended.");

    private static string PerRequest(Change change) =>
        $"{change.Metric.Name} went from {Number(change.Before)} to {Number(change.After)} a request";

    private static string InFull(object? value) =>
        value is double number ? FormattableString.Invariant($"{number}") : $"'{value}'";
}
