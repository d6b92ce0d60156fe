namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>One way in which a server lays out the lines of its access log. It serves one pass over one file.</summary>
internal interface ILogLayout
{
    /// <summary>What the user should know about how the lines were read; null when nothing had to be assumed.</summary>
    string? Assumption => null;

    /// <summary>Takes note of a line that says how the others are laid out, or is a comment.</summary>
    /// <returns>False for any other line.</returns>
    bool TakeHeading(ReadOnlySpan<char> line) => line is ['#', ..];

    /// <returns>False when the line is not laid out in this way.</returns>
    bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request);
}
