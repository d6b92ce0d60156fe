namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Recognises an access log's layout from its first lines.</summary>
internal static class LogLayouts
{
    private const int MaxLines = 200;

    // A server may write its errors and its start to the same stream, so only this share need be requests.
    private const double MinShare = 0.1;

    // Its log has no request time, unless the user has added one at the end.
    private const string NginxProxyManager =
        "[$time_local] $upstream_cache_status $upstream_status $status - $request_method $scheme $host "
        + "\"$request_uri\" [Client $remote_addr] [Length $body_bytes_sent] $more "
        + "\"$http_user_agent\" \"$http_referer\"";

    /// <returns>Makes the layout that fits the most lines; null when the text is no access log.</returns>
    public static Func<ILogLayout>? Recognise(string head, FieldNames names)
    {
        var lines = head.Split('\n').Where(line => line.Length > 0).Take(MaxLines).ToList();
        if (
            lines.Select(line => DockerLayout.Unwrap(line)).OfType<string>().Where(line => line.Length > 0).ToList()
            is [_, ..] unwrapped
        )
        {
            return Recognise(unwrapped, names) is { } inner ? () => new DockerLayout(inner()) : null;
        }

        return Recognise(lines, names);
    }

    private static Func<ILogLayout>? Recognise(List<string> lines, FieldNames names)
    {
        var endsInMicroseconds = !names.StatesDuration && CommonLayout.EndInMicroseconds(lines);
        Func<ILogLayout>[] layouts =
        [
            () => new EnvoyLayout(),
            () => new JsonLayout(names),
            () => new CsvLayout(names),
            () => new CommonLayout(names, endsInMicroseconds),
            () => new W3cLayout(names),
            () => new AwsBalancerLayout(),
            () => new HaproxyLayout(),
            () => LogFormatParser.Parse($"{NginxProxyManager} $request_time"),
            () => LogFormatParser.Parse(NginxProxyManager),
        ];
        var best = layouts
            .Select(create => (Create: create, Count: CountRequests(create(), lines)))
            .MaxBy(one => one.Count);
        return best.Count > 0 && best.Count >= MinShare * lines.Count(line => line[0] != '#') ? best.Create : null;
    }

    private static int CountRequests(ILogLayout layout, List<string> lines)
    {
        var count = 0;
        foreach (var line in lines)
        {
            var request = new LoggedRequest();
            if (!layout.TakeHeading(line) && layout.TryRead(line, ref request) && request.TryNormalise())
            {
                count++;
            }
        }

        return count;
    }
}
