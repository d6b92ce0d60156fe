using PerfOps.Documents;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Works out the load. Parameters beat a profile, and a profile replaces the plan's stages.</summary>
internal static class LoadReader
{
    private const double MaxRate = 10_000_000;
    private const int MaxUsers = 100_000;

    private static readonly TimeSpan DefaultDuration = TimeSpan.FromSeconds(10);

    public static LoadShape Read(Fields plan, Fields parameters)
    {
        // The plan's own load is read even when it is then replaced, so that a fault in it is never missed.
        var load = Apply(null, plan);
        load = Apply(load, parameters) ?? Profile.Smoke.Load;

        var pacing = parameters["Pacing"] ?? (load.Model == LoadModel.Closed ? plan["Pacing"] : null);
        if (pacing is not null)
        {
            load = load with { Pacing = pacing.Duration() };
            if (load.Model == LoadModel.Open && load.Pacing > TimeSpan.Zero)
            {
                throw pacing.Error("pacing applies to users. A rate already sets the pace.");
            }
        }

        var maxInFlight = parameters["MaxInFlight"] ?? plan["MaxInFlight"];
        return maxInFlight is null ? load : load with { MaxInFlight = (int)maxInFlight.Whole(1, MaxUsers) };
    }

    public static Profile? ReadProfile(Fields fields) => fields["Profile"]?.Choice("profile", Profile.Names) is { } name
        ? Profile.All.Single(profile => profile.Name == name)
        : null;

    private static LoadShape? Apply(LoadShape? inherited, Fields fields)
    {
        var stages = fields["Stages"] is { } list ? ReadStages(list) : null;
        var profile = ReadProfile(fields);
        var rate = fields["Rate"]?.Number(0.001, MaxRate);
        var users = fields["Users"]?.Whole(1, MaxUsers);
        var duration = fields["Duration"]?.PositiveDuration();
        var iterations = fields["Iterations"]?.Whole(1, 1L << 40);
        if (stages is not null && (fields["Rate"] ?? fields["Users"] ?? fields["Duration"]) is { } clash)
        {
            throw clash.Error("give either stages, or a rate or users with a duration, not both.");
        }

        // Only among parameters do stages beat a profile; in a plan the profile replaces them.
        var stagesWin = stages is not null && (profile is null || fields["Stages"]!.At.Line is null);
        var load = stagesWin ? stages : profile?.Load ?? inherited;
        if (stagesWin && profile is not null && load!.Model == LoadModel.Closed)
        {
            load = load with { Pacing = profile.Load.Pacing };
        }

        var level = rate ?? users;
        if (load is null && level is null && iterations is null)
        {
            return duration is { } length ? Stretch(Profile.Smoke.Load, length) : null;
        }

        load ??= new LoadShape(LoadModel.Closed, [new Stage(1, 1, DefaultDuration)]);
        if (level is { } peak)
        {
            load = Scale(load, rate is null ? LoadModel.Closed : LoadModel.Open, peak);
            load = rate is not null && users is { } most ? load with { MaxInFlight = (int)most } : load;
        }

        if (iterations is not null && duration is null && !stagesWin)
        {
            return Steady(load, Durations.Longest) with { Iterations = iterations };
        }

        if (duration is { } total)
        {
            // A level with a duration states a whole load, unless a profile beside them gives it a shape.
            var isWhole = level is not null && profile is null;
            load = isWhole ? Steady(load, total) with { Iterations = null } : Stretch(load, total);
        }

        return load with { Iterations = iterations ?? load.Iterations };
    }

    private static LoadShape Steady(LoadShape load, TimeSpan duration) =>
        load with { Stages = [new Stage(load.Peak, load.Peak, duration)] };

    private static LoadShape Stretch(LoadShape load, TimeSpan duration) => load with
    {
        Stages =
        [
            .. load.Stages
                .Select(stage => stage with { Duration = duration * (stage.Duration / load.Duration) })
                .Where(stage => stage.Duration > TimeSpan.Zero)
                .DefaultIfEmpty(load.Stages[^1] with { Duration = duration }),
        ],
    };

    private static LoadShape Scale(LoadShape load, LoadModel model, double peak)
    {
        double Scaled(double level) => model == LoadModel.Open
            ? level / load.Peak * peak
            : Math.Ceiling(Math.Round(level / load.Peak * peak, 9));

        return load with
        {
            Model = model,
            Pacing = model == LoadModel.Open ? TimeSpan.Zero : load.Pacing,
            Stages = [.. load.Stages.Select(stage => stage with { From = Scaled(stage.From), To = Scaled(stage.To) })],
        };
    }

    private static LoadShape ReadStages(Field list)
    {
        LoadModel? model = null;
        var stages = new List<Stage>();
        foreach (var item in list.Items())
        {
            var fields = item.Map(PlanKeys.Stage);
            if ((fields["Rate"] is null) == (fields["Users"] is null))
            {
                throw item.Error("a stage needs either Rate or Users.");
            }

            var own = fields["Rate"] is null ? LoadModel.Closed : LoadModel.Open;
            if ((model ??= own) != own)
            {
                throw item.Error("all stages must use Rate, or all must use Users.");
            }

            double Level(Field field) => own == LoadModel.Open ? field.Number(0, MaxRate) : field.Whole(0, MaxUsers);

            var to = Level(fields["Rate"] ?? fields.Required("Users"));
            var ramps = fields["Ramp"]?.Boolean() == true;
            var from = fields["From"] is { } start ? Level(start) : ramps ? stages.LastOrDefault()?.To ?? 0 : to;
            stages.Add(new Stage(from, to, fields.Required("Duration").PositiveDuration()));
        }

        if (model is null || stages.TrueForAll(stage => stage is { From: 0, To: 0 }))
        {
            throw list.Error("the stages hold no load. Give at least one a rate or users above zero.");
        }

        var load = new LoadShape(model.Value, stages);
        return load.Duration <= Durations.Longest ? load : throw list.Error("the stages last over 30 days in all.");
    }
}
