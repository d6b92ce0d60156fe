using System.Text.RegularExpressions;

namespace PerfOps.Parsing;

/// <summary>Reads the NAME=value lines of a .env file. Nothing in it is expanded or run.</summary>
internal static partial class EnvFile
{
    public static Dictionary<string, string> Parse(string text, string source)
    {
        CodeFence.Refuse(text, source);
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        using var lines = new StringReader(text);
        for (var number = 1; lines.ReadLine()?.Trim() is { } line; number++)
        {
            if (line.Length == 0 || line.StartsWith('#'))
            {
                continue;
            }

            var name = Name().Match(line);
            if (!name.Success)
            {
                // The line itself is not quoted, since it may hold a secret.
                throw new Location(source, number).Error("expected NAME=value.");
            }

            values[name.Groups["name"].Value] = ValueOf(line[name.Length..], new Location(source, number));
        }

        return values;
    }

    private static string ValueOf(string written, Location at)
    {
        var value = written.TrimStart();
        if (value is ['“' or '‘' or '„', .., '”' or '’' or '“'])
        {
            throw at.Error("the value is in curly quotes, which would become part of it. Use straight ones.");
        }

        if (Quoted().Match(value) is { Success: true } quoted)
        {
            return quoted.Groups["value"].Value;
        }

        return Comment().Match(value) is { Success: true } comment ? value[..comment.Index].TrimEnd() : value;
    }

    [GeneratedRegex(@"^(export\s+)?(?<name>[\w.]+)\s*=")]
    private static partial Regex Name();

    [GeneratedRegex("""^(?<quote>["'])(?<value>.*?)\k<quote>(\z|\s+#)""")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"\s#")]
    private static partial Regex Comment();
}
