using System.Net;

namespace PerfOps.Formats.AccessLogs;

/// <summary>Turns the target in a log back into what the client sent.</summary>
internal static partial class LoggedUrl
{
    /// <summary>Writes the bytes that nginx and Apache log as <c>\x22</c> or <c>\"</c> as a URL has them.</summary>
    public static string WithoutLogEscapes(string target) =>
        target.Contains('\\')
            ? LogEscape()
                .Replace(target, escape =>
                    escape.Length == 4 ? $"%{escape.Value[2..]}" : Uri.EscapeDataString(escape.Value[1..])
                )
            : target;

    /// <summary>The members of a target's query: each as it was sent, and its name and value unescaped.</summary>
    public static IEnumerable<(string Text, string Name, string Value)> QueryOf(string target) =>
        from query in target.Split('#')[0].Split('?', 2).Skip(1)
        from member in query.Split('&', StringSplitOptions.RemoveEmptyEntries)
        let parts = member.Split('=', 2)
        select (member, WebUtility.UrlDecode(parts[0]), parts.Length == 2 ? WebUtility.UrlDecode(parts[1]) : "");

    /// <summary>The target without its session in the path and the credentials in its query.</summary>
    /// <param name="leftOut">Gets the name of each member that is left out.</param>
    public static string WithoutCredentials(string target, Action<string> leftOut)
    {
        if (!target.AsSpan().ContainsAny('?', ';'))
        {
            return target;
        }

        var kept = new List<string>();
        foreach (var (text, name, value) in QueryOf(target))
        {
            if (PrivateValues.IsCredential(name, value))
            {
                leftOut(name);
            }
            else
            {
                kept.Add(text);
            }
        }

        var path = SessionInPath().Replace(target.Split('?')[0], "");
        return kept.Count == 0 ? path : $"{path}?{string.Join('&', kept)}";
    }

    /// <summary>Whether a query's name is plain enough to be shown, and to stand in a plan.</summary>
    public static bool IsPlainName(string name) =>
        PlainName().IsMatch(name) && !PathSegments.IsId(name.Replace("[", "").Replace("]", ""));

    [GeneratedRegex(@"\\(x[0-9A-Fa-f]{2}|[""\\])")]
    private static partial Regex LogEscape();

    [GeneratedRegex(";[a-z]*sess[a-z]*=[^/;]*", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SessionInPath();

    [GeneratedRegex(@"^[A-Za-z_$][A-Za-z0-9_.\[\]-]{0,39}\z")]
    private static partial Regex PlainName();
}
