namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Envoy's default text format, which starts with the time at which the request came.</summary>
internal sealed class EnvoyLayout : ILogLayout
{
    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        if (line is not ['[', _, _, _, _, '-', ..])
        {
            return false;
        }

        var fields = new LogFields(line);
        request.Time = LogTime.Parse(fields.Next());
        request.IsTimeOfStart = true;
        request.SetRequestLine(fields.Next());
        if (request.Time is null || !request.TrySetStatus(fields.Next()))
        {
            return false;
        }

        // The flags follow, and in Istio three more texts, before the bytes that came, those that went, and the time.
        var field = fields.Next();
        if (field is [>= '0' and <= '9', ..])
        {
            return false;
        }

        while (!fields.IsEmpty && field is not [>= '0' and <= '9', ..])
        {
            field = fields.Next();
        }

        request.SetBytes(fields.Next());
        request.SetDuration(fields.Next(), 1);
        return request.Bytes is not null;
    }
}
