namespace PerfOps.Results;

/// <summary>What a stress, spike, soak or capacity test found, under the name that rules use for it.</summary>
public sealed class AnswerRow
{
    private readonly Answer answer;

    internal AnswerRow(int run, Answer answer) => (Run, this.answer) = (run, answer);

    public int Run { get; }

    public string Name => answer.Name;

    /// <summary>Null when it was not reached, as when nothing broke. It is then above <see cref="Low"/>.</summary>
    public double? Value => answer.Value;

    public string Unit => answer.Unit;

    public double? Low => answer.Low;

    public double? High => answer.High;

    public string Text => answer.Text;

    public override string ToString() => Text;
}

/// <summary>One reading of the target's resources, on the same clock as the timeline.</summary>
public sealed class ResourceRow
{
    internal ResourceRow(int run, Resource resource, ResourcePoint point) =>
        (Run, Name, Seconds, Value, Unit) = (run, resource.Name, point.Seconds, point.Value, resource.Unit);

    public int Run { get; }

    public string Name { get; }

    public double Seconds { get; }

    public double Value { get; }

    public string Unit { get; }

    public override string ToString() => $"{Name}: {Figures.WithUnit(Value, Unit)}";
}

/// <summary>One rate, or number of users, that a search for capacity tried.</summary>
public sealed class TrialRow
{
    private readonly Trial trial;

    internal TrialRow(Trial trial) => this.trial = trial;

    public double Level => trial.Level;

    public bool Held => trial.Objection is null;

    public double? Rps => trial.Rps;

    public double? ErrorPercent => trial.ErrorPercent;

    public double? P50Ms => trial.P50Ms;

    public double? P95Ms => trial.P95Ms;

    public double? P99Ms => trial.P99Ms;

    public string? Reason => trial.Objection;

    public override string ToString() => $"{Figures.Number(Level)}: {Reason ?? "held"}";
}
