using System.Text.RegularExpressions;

namespace PerfOps.Parsing;

/// <summary>Reads the NAME=value lines of a .env file. Nothing in it is expanded or run.</summary>
internal static partial class EnvFile
{
    public static Dictionary<string, string> Parse(string text, string source)
    {
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var lines = text.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries);
        foreach (var (index, line) in lines.Index())
        {
            if (line.Length == 0 || line.StartsWith('#'))
            {
                continue;
            }

            var match = Setting().Match(line);
            if (!match.Success)
            {
                // The line itself is not quoted, since it may hold a secret.
                throw new Location(source, index + 1).Error("expected NAME=value.");
            }

            values[match.Groups["name"].Value] = match.Groups["value"].Value;
        }

        return values;
    }

    [GeneratedRegex("""^(export\s+)?(?<name>[\w.]+)\s*=\s*("(?<value>.*)"|'(?<value>.*)'|(?<value>.*?))(\s+#.*)?$""")]
    private static partial Regex Setting();
}
