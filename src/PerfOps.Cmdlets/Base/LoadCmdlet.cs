using System.Collections;
using System.Management.Automation;
using PerfOps.Binding.Options;
using PerfOps.Parameters;
using PerfOps.Plans.Readers;

namespace PerfOps.Base;

/// <summary>The further parameters of the cmdlets that put load on a plan and measure it.</summary>
public abstract class LoadCmdlet : PlanCmdlet
{
    private protected LoadCmdlet() { }

    [Parameter, Alias("Thresholds"), ArgumentCompleter(typeof(ChoiceCompleter)), PlanData(typeof(string[]))]
    public string[]? Threshold { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? Pacing { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Arrivals { get; set; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxUsers)]
    public int? MaxInFlight { get; set; }

    [Parameter, PlanData(typeof(string[]))]
    public string[]? Queue { get; set; }

    [Parameter, WholeNumber<int>(0, PlanLimits.MaxUsers)]
    public int? Producers { get; set; }

    [Parameter, WholeNumber<int>(0, PlanLimits.MaxUsers)]
    public int? Consumers { get; set; }

    [Parameter, PlanData(typeof(IDictionary))]
    public IDictionary? Option { get; set; }

    [Parameter]
    public string? Name { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? WarmUp { get; set; }

    [Parameter]
    public string? OutFile { get; set; }

    [Parameter]
    public SwitchParameter KeepBodies { get; set; }

    private protected override PlanOptions BindPlanOptions() =>
        base.BindPlanOptions() with
        {
            Name = Name,
            Load = new LoadOptions
            {
                Pacing = Pacing,
                Arrivals = Arrivals,
                MaxInFlight = MaxInFlight,
            },
            Queue = new QueueOptions
            {
                Queue = Context.Data(nameof(Queue)),
                Producers = Producers,
                Consumers = Consumers,
                Option = Context.Data(nameof(Option)),
            },
            WarmUp = WarmUp,
            KeepBodies = Context.Switch(nameof(KeepBodies)),
            Thresholds = Context.Data(nameof(Threshold)),
        };
}
