using System.Text.RegularExpressions;

namespace PerfOps.Plans;

/// <summary>A Prometheus selector: a metric's name, and matchers for its labels.</summary>
internal sealed partial class MetricMatcher
{
    private readonly List<(string Label, Func<string, bool> Accepts)> matchers = [];

    /// <exception cref="PerfOpsException">The text is no selector.</exception>
    public MetricMatcher(string text)
    {
        var match = Shape().Match(text.Trim());
        if (!match.Success)
        {
            throw new PerfOpsException(
                $"'{text}' is not a Prometheus selector. Write one as name{{label=\"value\"}}, with =, !=, =~ or !~. "
                    + "Functions are not supported: the matches are summed, and a counter becomes a rate."
            );
        }

        Name = match.Groups["name"].Value;
        foreach (var (index, label) in match.Groups["label"].Captures.Index())
        {
            var quoted = match.Groups["value"].Captures[index].Value;
            var value = quoted[0] == '`' ? quoted[1..^1] : Unescape(quoted[1..^1]);
            matchers.Add((label.Value, TestFor(match.Groups["operator"].Captures[index].Value, value)));
        }
    }

    public string Name { get; }

    /// <summary>Undoes the escapes of a quoted text. Any other backslash stays, for a regular expression.</summary>
    public static string Unescape(string text) =>
        Escaped().Replace(text, escape => escape.Value == @"\n" ? "\n" : escape.Value[1..]);

    /// <param name="valueOf">Gives a label's value, which is empty when a sample lacks the label.</param>
    public bool Matches(Func<string, string> valueOf) => matchers.TrueForAll(one => one.Accepts(valueOf(one.Label)));

    private static Func<string, bool> TestFor(string comparison, string value)
    {
        var isNegated = comparison[0] == '!';
        if (!comparison.EndsWith('~'))
        {
            return actual => actual == value != isNegated;
        }

        try
        {
            // Prometheus anchors a pattern at both ends.
            var pattern = new Regex($@"\A(?:{value})\z", RegexOptions.Singleline, TimeSpan.FromSeconds(1));
            return actual => pattern.IsMatch(actual) != isNegated;
        }
        catch (RegexParseException error)
        {
            throw new PerfOpsException($"'{value}' is not a regular expression.", error);
        }
    }

    [GeneratedRegex(
        @"^(?<name>[A-Za-z_:][\w:]*)\s*(\{\s*((?<label>\w+)\s*(?<operator>=~|!~|!=|=)\s*"
            + @"(?<value>""(\\.|[^""\\])*""|'(\\.|[^'\\])*'|`[^`]*`)\s*(,\s*|(?=\})))*\})?\z"
    )]
    private static partial Regex Shape();

    [GeneratedRegex(@"\\[\\""'n]")]
    private static partial Regex Escaped();
}
