using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>
/// Reads the environment as its user meant it: a variable that a CI host could not fill in is not set.
/// </summary>
internal static partial class EnvironmentVariables
{
    /// <returns>Null when it is not set or is empty.</returns>
    public static string? Get(string name) => Get(name, Environment.GetEnvironmentVariable);

    /// <param name="read">Stands in for the process's environment.</param>
    public static string? Get(string name, Func<string, string?> read)
    {
        if (read(name) is not { Length: > 0 } value)
        {
            return null;
        }

        return value[0] == '$' && IsUnexpanded(value) && read("TF_BUILD") is { Length: > 0 } ? null : value;
    }

    /// <summary>
    /// Whether a text is what Azure Pipelines passes for a variable that is not defined: its own macro.
    /// </summary>
    public static bool IsUnexpanded(string text) => AzureMacro().IsMatch(text);

    [GeneratedRegex(@"^\$\([\w.-]+\)\z")]
    private static partial Regex AzureMacro();
}
