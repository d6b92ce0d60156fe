using System.Collections;
using System.Management.Automation;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;

namespace PerfOps.Binding.Options;

/// <summary>The parameters of a run of producers and consumers.</summary>
internal sealed record QueueOptions : ParameterGroup
{
    /// <summary>The names of the queues, or a table for the keys that the cmdlet has no parameter for.</summary>
    [Parameter, PlanData(typeof(string[])), PlanKey("Name")]
    public Field? Queue { get; init; }

    [Parameter]
    public string? ConsumerUri { get; init; }

    [Parameter, WholeNumber<int>(0, PlanLimits.MaxUsers)]
    public int? Producers { get; init; }

    [Parameter, WholeNumber<int>(0, PlanLimits.MaxUsers)]
    public int? Consumers { get; init; }

    [Parameter, Duration]
    public TimeSpan? Interval { get; init; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? StartDelay { get; init; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate)]
    public double? ConsumerRate { get; init; }

    [Parameter, PlanData(typeof(TimeSpan))]
    public Field? ConsumerDelay { get; init; }

    [Parameter, WholeNumber<int>(0, PlanLimits.MaxUsers)]
    public int? ConfirmWindow { get; init; }

    [Parameter, WholeNumber<int>(1, ushort.MaxValue)]
    public int? Prefetch { get; init; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxUsers)]
    public int? Connections { get; init; }

    [Parameter, PlanData(typeof(IDictionary))]
    public Field? Option { get; init; }

    [Parameter]
    public bool? Keep { get; init; }

    public override PlanTable ToTable() =>
        Queue?.Node is MapNode keys ? [.. (this with { Queue = null }).ToTable(), .. keys.Entries] : base.ToTable();
}
