using System.Text.RegularExpressions;

namespace PerfOps.Parsing;

/// <summary>Reads the NAME=value lines of a .env file. Nothing in it is expanded or run.</summary>
internal static partial class EnvFile
{
    public static Dictionary<string, string> Parse(string text, string source)
    {
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (
            var (index, line) in text.ReplaceLineEndings("\n")
                .Split('\n', StringSplitOptions.TrimEntries)
                .Index()
                .Where(pair => pair.Item is not ([] or ['#', ..]))
        )
        {
            // The line itself is not quoted, since it may hold a secret.
            var match = Setting().Match(line) is { Success: true } found
                ? found
                : throw new Location(source, index + 1).Error("expected NAME=value.");
            values[match.Groups["name"].Value] = match.Groups["value"].Value;
        }

        return values;
    }

    [GeneratedRegex("""^(export\s+)?(?<name>[\w.]+)\s*=\s*("(?<value>.*)"|'(?<value>.*)'|(?<value>.*?))(\s+#.*)?$""")]
    private static partial Regex Setting();
}
