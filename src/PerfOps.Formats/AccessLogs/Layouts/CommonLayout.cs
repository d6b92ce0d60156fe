namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>
/// The common and the combined log format, with anything before the time, and with the request's time among the fields
/// that follow.
/// </summary>
/// <param name="endsInMicroseconds">Whether a whole number at the end of a line is Apache's %D.</param>
internal sealed class CommonLayout(FieldNames stated, bool endsInMicroseconds) : ILogLayout
{
    // Apache's %T, in whole seconds, looks the same as %D. A fast machine can answer in 15 microseconds, but not in
    // this few.
    private const int MinPlausibleMicroseconds = 5;

    public string? Assumption =>
        endsInMicroseconds
            ? "The number at the end of each line was read as Apache's %D, the request's time in microseconds. "
                + "If it is something else, state the log's format with -LogFormat."
            : null;

    /// <summary>
    /// Whether the lines add one whole number to the common or the combined format, and it could be %D.
    /// </summary>
    public static bool EndInMicroseconds(IEnumerable<string> lines)
    {
        var numbers = new List<double>();
        var count = 0;
        foreach (var line in lines)
        {
            var request = new LoggedRequest();
            if (new CommonLayout(FieldNames.Known, endsInMicroseconds: true).TryRead(line, ref request))
            {
                count++;
                if (request is { IsTimeOfStart: true, Milliseconds: { } milliseconds })
                {
                    numbers.Add(milliseconds * 1000);
                }
            }
        }

        return 2 * numbers.Count > count && numbers.Order().ElementAt(numbers.Count / 2) >= MinPlausibleMicroseconds;
    }

    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        var timeEnd = line.IndexOf("] \"");
        if (timeEnd < 0)
        {
            return false;
        }

        request.Time = LogTime.Parse(line[(line[..timeEnd].LastIndexOf('[') + 1)..timeEnd]);
        var fields = new LogFields(line[(timeEnd + 2)..]);
        request.SetRequestLine(fields.Next());
        if (request.Time is null || !request.TrySetStatus(fields.Next()) || fields.IsEmpty)
        {
            return false;
        }

        request.SetBytes(fields.Next());
        ReadDuration(fields, ref request);
        return true;
    }

    // nginx writes its times with three decimals, and Gunicorn with six. $msec has ten digits before the point.
    private static bool IsSeconds(ReadOnlySpan<char> field) =>
        field.IndexOf('.') is > 0 and < 7 and var point && field.Length - point - 1 is 3 or 6 && field.Count('.') == 1;

    private static bool NamesOtherTime(ReadOnlySpan<char> name) =>
        name.StartsWith("upstream") || name is "urt" or "uct" or "uht";

    private LogField? UnitOfRequestTime(ReadOnlySpan<char> name)
    {
        if (stated.StatesDuration)
        {
            return stated.StatedUnitOf(name);
        }

        return name is "rt" or "request_time" or "req_time" or "reqtime" ? LogField.Seconds : null;
    }

    private void ReadDuration(LogFields fields, ref LoggedRequest request)
    {
        var bareCount = 0;
        scoped ReadOnlySpan<char> last = [];
        while (!fields.IsEmpty)
        {
            var isQuoted = fields.IsAtQuote;
            var field = fields.Next();

            // A name stands before its value, with a sign or a space between them. A named time beats any other.
            var sign = isQuoted ? -1 : field.IndexOfAny('=', ':');
            var name = sign > 0 ? field[..sign] : last.TrimEnd(":=");
            if (UnitOfRequestTime(name) is { } unit && field[(sign + 1)..].Trim('"') is [_, ..] value)
            {
                request.SetDuration(value, LogFieldReader.MillisecondsIn(unit));
                return;
            }

            if (request.Milliseconds is null && IsSeconds(field) && !NamesOtherTime(name))
            {
                request.SetDuration(field, 1000);
            }
            else if (request.Milliseconds is null && !isQuoted && field.EndsWith("ms"))
            {
                // Traefik, which logs when the request came.
                request.SetDuration(field[..^2], 1);
                request.IsTimeOfStart = request.Milliseconds is not null;
            }

            bareCount += isQuoted ? 0 : 1;
            last = isQuoted ? [] : field;
        }

        if (stated.StatesDuration)
        {
            // The line lacks the field that the user has named, and no other stands in for it.
            request.Milliseconds = null;
        }
        else if (endsInMicroseconds && request.Milliseconds is null && bareCount == 1 && !last.Contains('.'))
        {
            // Apache's manual suggests %T/%D, too.
            last = last.Trim('*');
            request.SetDuration(last[(last.IndexOf('/') + 1)..], 0.001);
            request.IsTimeOfStart = true;
        }
    }
}
