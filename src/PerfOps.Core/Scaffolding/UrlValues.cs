namespace PerfOps.Scaffolding;

/// <summary>Changes the values in a path and its query. A value that stays the same keeps its own escapes.</summary>
internal static class UrlValues
{
    public static string Rewrite(string pathAndQuery, Func<RequestValue, string> change)
    {
        var parts = pathAndQuery.Split('?', 2);
        var segments = parts[0].Split('/');
        var path = string.Join(
            '/',
            segments.Select((segment, index) => Segment(index == 0 ? "" : segments[index - 1], segment, change))
        );
        return parts is [_, var query]
            ? $"{path}?{string.Join('&', query.Split('&').Select(pair => Parameter(pair, change)))}"
            : path;
    }

    // A segment may have parameters of its own, as in /cart;jsessionid=1.
    private static string Segment(string before, string segment, Func<RequestValue, string> change)
    {
        var parts = segment.Split(';');
        var value = Change(ValuePlace.Path, before, parts[0], change);
        return string.Join(';', parts.Skip(1).Select(pair => Parameter(pair, change)).Prepend(value));
    }

    private static string Parameter(string pair, Func<RequestValue, string> change) =>
        pair.Split('=', 2) is [var name, var value]
            ? $"{name}={Change(ValuePlace.Query, name, value, change)}"
            : Change(ValuePlace.Query, "", pair, change);

    private static string Change(ValuePlace place, string name, string escaped, Func<RequestValue, string> change)
    {
        var text = Uri.UnescapeDataString(place == ValuePlace.Query ? escaped.Replace('+', ' ') : escaped);
        var changed = change(new RequestValue(place, Uri.UnescapeDataString(name), text));
        return changed == text ? escaped : Uri.EscapeDataString(changed);
    }
}
