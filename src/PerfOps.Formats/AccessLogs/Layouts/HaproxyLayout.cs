namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>HAProxy's HTTP log, with or without syslog's prefix.</summary>
internal sealed class HaproxyLayout : ILogLayout
{
    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        var start = line.IndexOf(" [");
        if (start < 0)
        {
            return false;
        }

        var fields = new LogFields(line[start..]);
        request.Time = LogTime.Parse(fields.Next());
        request.IsTimeOfStart = true;
        fields.Skip(2);
        var timers = fields.Next();
        if (request.Time is null || timers.Count('/') != 4 || !request.TrySetStatus(fields.Next()))
        {
            return false;
        }

        // The last timer is the whole request. With "option logasap" it has a plus, as the reply was not over.
        request.SetDuration(timers[(timers.LastIndexOf('/') + 1)..].TrimStart('+'), 1);
        request.SetBytes(fields.Next().TrimStart('+'));

        // HAProxy escapes the quotes in captured headers, and cuts a long request off without its closing quote.
        var quote = line.IndexOf(" \"");
        if (quote < 0)
        {
            return false;
        }

        var text = line[(quote + 2)..];
        request.SetRequestLine(text.IndexOf('"') is var end and >= 0 ? text[..end] : text);
        return true;
    }
}
