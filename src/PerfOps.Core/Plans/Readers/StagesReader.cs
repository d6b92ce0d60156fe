using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads one list of stages.</summary>
internal sealed class StagesReader(DiagnosticBag diagnostics)
{
    private LoadModel? model;
    private double level;

    /// <returns>Null when a stage was at fault.</returns>
    public LoadShape? Read(Field list)
    {
        var stages = diagnostics.Each(list, ReadStage);
        if (stages.Count < list.Items().Count)
        {
            return null;
        }

        if (model is null || stages.TrueForAll(stage => stage is { From: 0, To: 0 }))
        {
            throw list.Error("the stages hold no load. Give at least one a rate or users above zero.");
        }

        var load = new LoadShape(model.Value, stages);

        if (load.Duration <= Durations.MaxDuration)
        {
            return load;
        }

        throw list.Error("the stages last over 30 days in all.");
    }

    private Stage? ReadStage(Field item)
    {
        var fields = item.Map(PlanKeys.Stage, diagnostics);
        var duration = diagnostics.Try(() => (TimeSpan?)fields.Required("Duration").PositiveDuration());
        var ramps = diagnostics.Try(() => fields["Ramp"]?.Boolean()) == true;
        var (key, value) = fields.OneOf("Rate", "Users") ?? throw item.Error("a stage needs either Rate or Users.");
        var own = key == "Rate" ? LoadModel.Open : LoadModel.Closed;
        model ??= own;
        if (model != own)
        {
            throw item.Error("all stages must use Rate, or all must use Users.");
        }

        double Level(Field field) =>
            own == LoadModel.Open ? field.Number(0, PlanLimits.MaxRate) : field.Whole(0, PlanLimits.MaxUsers);

        var to = Level(value);
        var unstatedStart = ramps ? level : to;
        var from = fields["From"] is { } start ? Level(start) : unstatedStart;
        level = to;
        return duration is null ? null : new Stage(from, to, duration.Value);
    }
}
