using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Checks;

namespace PerfOps.Protocols.Streams;

/// <summary>When a step stops receiving, apart from its Until.</summary>
/// <param name="Events">How many events to wait for, counting only those for which Until holds.</param>
/// <param name="Listen">How long to receive whatever comes.</param>
/// <param name="MaxWait">How long to wait for Until or for the events.</param>
/// <param name="MaxGap">The longest silence after an event.</param>
internal sealed record StreamLimits(long? Events, TimeSpan? Listen, TimeSpan? MaxWait, TimeSpan? MaxGap)
{
    public static readonly string[] Keys = ["Until", "Events", "Listen", "MaxWait", "MaxGap", "Expect", "Extract"];

    public static readonly TimeSpan DefaultMaxGap = TimeSpan.FromSeconds(10);

    /// <summary>The time that the step may take on top of its timeout.</summary>
    public TimeSpan PlannedDuration => Listen ?? MaxWait ?? TimeSpan.Zero;

    public static StreamLimits Read(Fields step, DiagnosticBag diagnostics)
    {
        TimeSpan? Duration(string key) => diagnostics.Try(() => step[key]?.PositiveDuration());

        string[] ends = ["Until", "Events", "MaxWait"];
        foreach (var end in ends)
        {
            diagnostics.Attempt(() => step.OneOf("Listen", end));
        }

        var events = diagnostics.Try(() => step["Events"]?.Whole(1, PlanLimits.MaxCount));
        return new StreamLimits(events, Duration("Listen"), Duration("MaxWait"), Duration("MaxGap"));
    }

    /// <summary>What makes it the same wait in another run.</summary>
    public string Identity(ReplyChecks checks) =>
        FormattableString.Invariant(
            $"{Events} {Listen?.Ticks} {string.Join(' ', checks.Until.Select(one => one.Text))}"
        );
}
