namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>What one line of an access log says. Its text is good until the next line is read.</summary>
internal ref struct LoggedRequest
{
    private const int MaxMethodLength = 20;
    private const double MaxMilliseconds = 1e10;
    private const long MaxBytes = 1_000_000_000_000;

    public ReadOnlySpan<char> Method { get; set; }

    /// <summary>The path, with its query if the log has them in one field.</summary>
    public ReadOnlySpan<char> Target { get; set; }

    /// <summary>The query, if the log has it in a field of its own.</summary>
    public ReadOnlySpan<char> Query { get; set; }

    /// <summary>0 when the request got no reply.</summary>
    public int Status { get; set; }

    public double? Milliseconds { get; set; }

    public long? Bytes { get; set; }

    public LogTime? Time { get; set; }

    /// <summary>Whether <see cref="Time"/> is when the request came. Most servers log when it ended.</summary>
    public bool IsTimeOfStart { get; set; }

    public readonly bool Succeeded => Status is > 0 and < 400;

    /// <summary>Whether the method changes nothing on the server.</summary>
    public readonly bool IsRead => Method is "GET" or "HEAD" or "OPTIONS";

    /// <summary>Whether it opened a WebSocket, so that its time is the life of a connection.</summary>
    public readonly bool IsUpgrade => Status == 101;

    public readonly ReadOnlySpan<char> Path => Target.IndexOfAny('?', '#') is var end and >= 0 ? Target[..end] : Target;

    /// <summary>The path and query as one text.</summary>
    public readonly string PathAndQuery => Query is "" or "-" ? Target.ToString() : $"{Path}?{Query.TrimStart('?')}";

    /// <summary>Reads a line such as <c>GET /orders HTTP/1.1</c>.</summary>
    public void SetRequestLine(ReadOnlySpan<char> line)
    {
        var space = line.IndexOf(' ');
        if (space < 0)
        {
            return;
        }

        Method = line[..space];
        line = line[(space + 1)..];
        var last = line.LastIndexOf(' ');
        Target = last >= 0 && line[last..].StartsWith(" HTTP/") ? line[..last] : line;
    }

    /// <summary>Reads a status. Servers write 0, -1 or a dash for a request that got no reply.</summary>
    /// <returns>False when the text is no status.</returns>
    public bool TrySetStatus(ReadOnlySpan<char> text)
    {
        if (text is [>= '1' and <= '9', >= '0' and <= '9', >= '0' and <= '9', .. var rest] && rest is "" or ".0")
        {
            Status = (100 * (text[0] - '0')) + (10 * (text[1] - '0')) + (text[2] - '0');
            return true;
        }

        Status = 0;
        return text is "-" or "-1" or "0" or "000" or "009";
    }

    /// <param name="unit">How many milliseconds a 1 in the text stands for.</param>
    public void SetDuration(scoped ReadOnlySpan<char> text, double unit) =>
        SetDuration(Numbers.Parse(text, NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent) * unit);

    /// <summary>Takes a time that no request can have for unknown.</summary>
    public void SetDuration(double? milliseconds) =>
        Milliseconds = milliseconds is >= 0 and < MaxMilliseconds ? milliseconds : null;

    /// <summary>Reads the size of the reply, for which a dash is 0.</summary>
    public void SetBytes(scoped ReadOnlySpan<char> text) =>
        Bytes = text is "-" ? 0 : (Numbers.Whole(text) is < MaxBytes and var bytes ? bytes : Bytes);

    /// <summary>Takes the scheme and host off the target, as a proxy or a load balancer logs them.</summary>
    /// <returns>False when the line holds no request for a path, as after a scanner's garbage.</returns>
    public bool TryNormalise()
    {
        if (Method.Length is 0 or > MaxMethodLength || Method.ContainsAnyExceptInRange('A', 'Z') || Method is "CONNECT")
        {
            return false;
        }

        if (Target is not ['/', ..] && Target.IndexOf("://") is var scheme and > 0 and < 8)
        {
            var afterScheme = Target[(scheme + 3)..];
            Target = afterScheme.IndexOf('/') is var path and >= 0 ? afterScheme[path..] : "/";
        }

        return Target is ['/', ..];
    }
}
