namespace PerfOps.Parsing;

/// <summary>
/// The lines of three backticks that stay around a text which was copied from a chat or a Markdown page.
/// </summary>
internal static class CodeFence
{
    public const string Advice = "Remove the lines of backticks, which belong to the page that it was copied from.";

    public static void Refuse(string text, string source)
    {
        var start = text.AsSpan().TrimStart();
        if (start.StartsWith("```"))
        {
            var line = text.AsSpan(0, text.Length - start.Length).Count('\n') + 1;
            throw new Location(source, line).Error($"the text is inside a Markdown code fence. {Advice}");
        }
    }
}
