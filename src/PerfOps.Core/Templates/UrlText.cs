namespace PerfOps.Templates;

/// <summary>Text that is escaped for a URL already, and so is not escaped again in one, or in a form.</summary>
internal sealed record UrlText(string Text)
{
    public override string ToString() => Text;
}
