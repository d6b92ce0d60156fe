namespace PerfOps.Results;

/// <summary>What a stress, spike, soak or capacity test found, under the name that rules use for it.</summary>
public sealed class AnswerRow
{
    private readonly Answer answer;

    internal AnswerRow(int run, Answer answer)
    {
        Run = run;
        this.answer = answer;
    }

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
