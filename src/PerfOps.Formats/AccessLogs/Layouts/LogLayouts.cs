namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>Recognises an access log's layout from its first lines.</summary>
internal static class LogLayouts
{
    private const int MaxLines = 200;

    // A server may write its errors and its start to the same stream, so only this share need be requests.
    private const double MinShare = 0.1;

    /// <returns>Makes the layout that fits the most lines; null when the text is no access log.</returns>
    public static Func<ILogLayout>? Recognise(string head)
    {
        var lines = head.Split('\n').Where(line => line.Length > 0).Take(MaxLines).ToList();
        var endsInMicroseconds = CommonLayout.EndInMicroseconds(lines);
        Func<ILogLayout>[] layouts =
        [
            () => new EnvoyLayout(),
            () => new JsonLayout(),
            () => new CommonLayout(endsInMicroseconds),
            () => new W3cLayout(),
            () => new AwsBalancerLayout(),
            () => new HaproxyLayout(),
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
            if (line[0] == '#')
            {
                layout.ReadDirective(line);
            }
            else if (layout.TryRead(line, ref request) && request.TryNormalise())
            {
                count++;
            }
        }

        return count;
    }
}
