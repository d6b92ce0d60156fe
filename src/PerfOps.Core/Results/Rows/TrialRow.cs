using PerfOps.Text;

namespace PerfOps.Results;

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

    /// <summary>The median of each resource that was watched at this level, by name.</summary>
    public IReadOnlyDictionary<string, double> Resources =>
        new NamedValues<double>((trial.Resources ?? []).ToDictionary(figure => figure.Name, figure => figure.Value));

    public override string ToString() => $"{NumberFormat.Number(Level)}: {Reason ?? "held"}";
}
