namespace PerfOps.Formats.Plans.Har;

/// <summary>A value that a recorded reply gave, and how a plan would find it there.</summary>
/// <param name="Name">What the reply calls it. For a segment of a URL's path, "id".</param>
/// <param name="Place">As a plan's Extract names it.</param>
/// <param name="Owner">The name of what it belongs to, such as "orders".</param>
internal sealed record ReplyValue(string Text, string Name, string Place, string Owner = "")
{
    /// <summary>Whether a page holds it for sending back, in a hidden input or a meta element.</summary>
    public bool IsOfPage => Place.StartsWith("css:", StringComparison.Ordinal);

    /// <summary>Whether it is found by its position in a list, which may differ in another run.</summary>
    public bool IsInList => Place.StartsWith('$') && Place.Contains(']') && !Place.Contains('\'');
}
