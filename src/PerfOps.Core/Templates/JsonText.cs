namespace PerfOps.Templates;

/// <summary>A number, list or object that stays one when it fills a whole JSON value.</summary>
internal sealed record JsonText(string Text)
{
    public override string ToString() => Text;
}
