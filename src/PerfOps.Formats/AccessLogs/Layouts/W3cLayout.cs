namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>The W3C extended log format of IIS and CloudFront, whose #Fields line may change along the file.</summary>
internal sealed class W3cLayout : ILogLayout
{
    private const string FieldsDirective = "#Fields:";

    private string[] names = [];
    private bool isCloudFront;

    public void ReadDirective(ReadOnlySpan<char> line)
    {
        if (line.StartsWith(FieldsDirective, StringComparison.OrdinalIgnoreCase))
        {
            var list = line[FieldsDirective.Length..].ToString().ToLowerInvariant();
            names = list.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            isCloudFront = names.Contains("x-edge-location");
        }
    }

    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        var separator = line.Contains('\t') ? '\t' : ' ';
        ReadOnlySpan<char> date = [];
        ReadOnlySpan<char> time = [];
        var hasStatus = false;
        var index = 0;
        foreach (var range in line.Split(separator))
        {
            var field = line[range];
            switch (index < names.Length ? names[index] : null)
            {
                case "date":
                    date = field;
                    break;
                case "time":
                    time = field;
                    break;
                case "cs-method":
                    request.Method = field;
                    break;
                case "cs-uri-stem" or "cs-uri":
                    request.Target = Decoded(field);
                    break;
                case "cs-uri-query":
                    request.Query = Decoded(field);
                    break;
                case "sc-status":
                    hasStatus = request.TrySetStatus(field);
                    break;
                case "sc-bytes":
                    request.SetBytes(field);
                    break;
                case "time-taken":
                    // The standard has seconds with a point. IIS writes whole milliseconds.
                    request.SetDuration(field, isCloudFront || field.Contains('.') ? 1000 : 1);
                    break;
            }

            index++;
        }

        request.Time = LogTime.Parse(date, time);
        return hasStatus && index >= names.Length;
    }

    // CloudFront escapes the percent signs of a URL that was escaped already.
    private ReadOnlySpan<char> Decoded(ReadOnlySpan<char> field) =>
        isCloudFront && field.Contains('%') ? field.ToString().Replace("%25", "%", StringComparison.Ordinal) : field;
}
