namespace PerfOps.Text;

/// <summary>Reads the value of a Content-Type header.</summary>
internal static class ContentTypes
{
    public const string Form = "application/x-www-form-urlencoded";

    public static bool IsForm(string? contentType) =>
        contentType?.StartsWith(Form, StringComparison.OrdinalIgnoreCase) == true;

    public static bool IsMultipart(string? contentType) =>
        contentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>A parameter, such as the charset, without its quotes; null when it is absent or empty.</summary>
    public static string? Parameter(string? contentType, string name)
    {
        var text = contentType.AsSpan();
        foreach (var range in text.Split(';'))
        {
            var parameter = text[range];
            var equals = parameter.IndexOf('=');
            if (equals > 0 && parameter[..equals].Trim().Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                var value = parameter[(equals + 1)..].Trim().Trim('"');
                return value.IsEmpty ? null : value.ToString();
            }
        }

        return null;
    }
}
