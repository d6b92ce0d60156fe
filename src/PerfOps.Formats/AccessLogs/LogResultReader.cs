using PerfOps.Formats.AccessLogs.Layouts;
using PerfOps.Formats.AccessLogs.Routes;

namespace PerfOps.Formats.AccessLogs;

/// <summary>Makes a result of an access log, with a series for each route.</summary>
internal sealed class LogResultReader
{
    private readonly ResultDraft result;
    private readonly RouteTable routes;
    private readonly Dictionary<string, SeriesDraft> series = [];
    private readonly LogTimeline timeline = new();
    private long count;
    private long timedCount;
    private long untimedCount;
    private double first = double.MaxValue;
    private double last;
    private bool lacksStamps;

    private LogResultReader(AccessLog log)
    {
        result = new ResultDraft(log.Name, log.Description);
        routes = new RouteTable(visit => log.Read(visit));
    }

    /// <param name="stop">Ends the reading of a long log.</param>
    public static PerfResult Read(AccessLog log, CancellationToken stop = default)
    {
        var reader = new LogResultReader(log);
        log.Read(reader.Add, reader.result.Warn, stop);
        return reader.Build();
    }

    private bool Add(scoped in LoggedRequest request)
    {
        var name = routes.NameOf(request) ?? RequestLog.OtherName;
        if (!series.TryGetValue(name, out var route))
        {
            route = result.Series(name);
            route.Kind = SeriesKind.Route;
            series[name] = route;
        }

        Span<char> status = stackalloc char[3];
        request.Status.TryFormat(status, out _, provider: CultureInfo.InvariantCulture);
        var milliseconds = request.IsUpgrade ? null : request.Milliseconds;
        var endedAt = request.Time?.Milliseconds + (request.IsTimeOfStart ? milliseconds ?? 0 : 0);
        route.Request(milliseconds, request.Succeeded, request.Status == 0 ? [] : status, endedAt);
        if (request.Bytes is { } bytes)
        {
            route.BytesReceived = (route.BytesReceived ?? 0) + bytes;
        }

        count++;
        timedCount += milliseconds is null ? 0 : 1;
        untimedCount += request is { Milliseconds: null, Succeeded: true } ? 1 : 0;
        lacksStamps |= request.Time is null;
        if (request.Time is { } time)
        {
            first = Math.Min(first, time.Milliseconds);
            last = Math.Max(last, time.Milliseconds + (time.IsWholeSecond ? 1000 : 0));
            timeline.Add(endedAt!.Value, milliseconds, request.Succeeded);
        }

        return true;
    }

    private PerfResult Build()
    {
        var run = result.Run();
        if (lacksStamps)
        {
            result.Warn("Some lines have no time stamp, so there is no throughput and no timeline.");
        }
        else
        {
            // The stamps span the log. A download that began long before it would thin out every rate.
            timeline.WriteTo(run);
            run.StartedAt = DateTimeOffset.UnixEpoch.AddMilliseconds(first);
            run.Seconds = last > first ? (last - first) / 1000 : null;
        }

        if (timedCount == 0)
        {
            result.Warn(
                "The log has no request times, so there is no latency. "
                    + "nginx logs them as $request_time, and Apache as %D."
            );
        }
        else if (untimedCount > 0)
        {
            result.Warn(
                $"{NumberFormat.Count(untimedCount)} of {NumberFormat.Plural(count, "request")} "
                    + "have no time, and count towards no latency."
            );
        }

        if (routes.IsFull)
        {
            result.Warn(
                $"There are over {RouteTable.MaxRoutes} routes. "
                    + $"The rarer ones are in the series '{RequestLog.OtherName}'."
            );
        }

        // The busiest routes come first, as they do in a plan.
        var ranked = run.Series.OrderByDescending(pair => pair.Value.RequestCount).ToList();
        run.Series.Clear();
        ranked.ForEach(pair => run.Series.Add(pair.Key, pair.Value));
        return result.Build();
    }
}
