namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Puts a field's text where it belongs, for the layouts that know their fields by name.</summary>
internal static class LogFieldReader
{
    /// <summary>The meaning of one of nginx's variables.</summary>
    public static LogField OfNginx(ReadOnlySpan<char> variable) =>
        variable switch
        {
            "request" => LogField.RequestLine,
            "request_method" => LogField.Method,
            "request_uri" => LogField.Target,
            "uri" or "document_uri" => LogField.Path,
            "args" or "query_string" => LogField.Query,
            "status" => LogField.Status,
            "body_bytes_sent" or "bytes_sent" => LogField.Bytes,
            "request_time" => LogField.Seconds,
            "time_local" or "time_iso8601" or "msec" => LogField.EndTime,
            _ => LogField.Other,
        };

    /// <returns>Whether the field was a status.</returns>
    public static bool Read(LogField field, ReadOnlySpan<char> text, ref LoggedRequest request)
    {
        switch (field)
        {
            case LogField.RequestLine:
                request.SetRequestLine(text);
                break;
            case LogField.Method:
                request.Method = text;
                break;
            case LogField.Target:
            case LogField.Path when request.Target.IsEmpty:
                request.Target = text;
                break;
            case LogField.Query:
                request.Query = text;
                break;
            case LogField.Status:
                return request.TrySetStatus(text);
            case LogField.Bytes:
                request.SetBytes(text);
                break;
            case LogField.Seconds or LogField.Milliseconds or LogField.Microseconds or LogField.Nanoseconds:
                request.SetDuration(text, MillisecondsIn(field));
                break;
            case LogField.StartTime or LogField.EndTime when request.Time is not { IsWholeSecond: false }:
                if (LogTime.Parse(text) is { } time)
                {
                    request.Time = time;
                    request.IsTimeOfStart = field == LogField.StartTime;
                }

                break;
        }

        return false;
    }

    public static double MillisecondsIn(LogField unit) =>
        unit switch
        {
            LogField.Seconds => 1e3,
            LogField.Milliseconds => 1,
            LogField.Microseconds => 1e-3,
            _ => 1e-6,
        };
}
