namespace PerfOps.Formats.Plans.Requests;

/// <summary>One command of a shell script, split into the words that its program would be given.</summary>
/// <param name="Line">The line of its first word, counted from 1.</param>
internal sealed record ShellCommand(int Line, IReadOnlyList<string> Words)
{
    /// <summary>The text of its here-document, if it has one.</summary>
    public string? Input { get; init; }

    /// <summary>Whether it only reads what the command before it prints.</summary>
    public bool IsPiped { get; init; }
}
