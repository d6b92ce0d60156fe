namespace PerfOps.Templates;

/// <summary>Gives every placeholder the same value, so that a template can be checked before the run.</summary>
internal sealed class StandInContext(string value) : ITemplateContext
{
    public int User => 1;

    public long Number => 1;

    public Random Random { get; } = new(1);

    public DateTimeOffset Now => DateTimeOffset.UnixEpoch;

    public object Variable(string name) => value;
}
