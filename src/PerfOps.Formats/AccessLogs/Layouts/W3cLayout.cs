namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>
/// The W3C extended log format of IIS, ASP.NET Core and CloudFront, whose #Fields line may change along the file.
/// </summary>
internal sealed class W3cLayout(FieldNames stated) : ILogLayout
{
    private const string FieldsDirective = "#Fields:";

    private string[] names = [];
    private bool isCloudFront;
    private string? software;
    private bool hasStartDate;

    public string? Assumption { get; private set; }

    private bool IsIis => software?.Contains("Microsoft", StringComparison.Ordinal) == true;

    // ASP.NET Core is known only by naming no software, and by a directive that the others leave out.
    private bool IsAspNetCore => software is null && hasStartDate;

    public bool TakeHeading(ReadOnlySpan<char> line)
    {
        if (line is not ['#', ..])
        {
            return false;
        }

        software = line.StartsWith("#Software:", StringComparison.OrdinalIgnoreCase) ? line.ToString() : software;
        hasStartDate |= line.StartsWith("#Start-Date:", StringComparison.OrdinalIgnoreCase);
        if (line.StartsWith(FieldsDirective, StringComparison.OrdinalIgnoreCase))
        {
            var list = line[FieldsDirective.Length..].ToString().ToLowerInvariant();
            names = list.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            isCloudFront = names.Contains("x-edge-location");
        }

        return true;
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
                    // IIS writes a space as a plus, and by default refuses a path that holds a real one.
                    request.Target =
                        IsIis && names[index] == "cs-uri-stem" && field.Contains('+')
                            ? field.ToString().Replace("+", "%20", StringComparison.Ordinal)
                            : Decoded(field);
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
                case { } name when stated.StatedUnitOf(name) is { } unit:
                    request.SetDuration(field, LogFieldReader.MillisecondsIn(unit));
                    break;
                case "time-taken" when !stated.StatesDuration:
                    request.SetDuration(field, MillisecondsIn(field));
                    break;
            }

            index++;
        }

        request.Time = LogTime.Parse(date, time);
        return hasStatus && index >= names.Length;
    }

    private double MillisecondsIn(ReadOnlySpan<char> timeTaken)
    {
        if (isCloudFront || IsIis || IsAspNetCore)
        {
            return isCloudFront ? 1000 : 1;
        }

        // The standard has seconds with a point, and those who copy IIS write whole milliseconds.
        var hasPoint = timeTaken.Contains('.');
        var unit = hasPoint ? "seconds" : "milliseconds";
        Assumption ??=
            $"The log names no known writer, so time-taken was read as {unit}. "
            + "-LogField states its unit, as in @{ Seconds = 'time-taken' }.";
        return hasPoint ? 1000 : 1;
    }

    // CloudFront escapes the percent signs of a URL that was escaped already.
    private ReadOnlySpan<char> Decoded(ReadOnlySpan<char> field) =>
        isCloudFront && field.Contains('%') ? field.ToString().Replace("%25", "%", StringComparison.Ordinal) : field;
}
