using System.Collections.Frozen;

namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>
/// What the named fields of a log hold, in any case. A nested field has its parents' names before it, with dots.
/// </summary>
internal sealed class FieldNames
{
    // Objects that only group fields, which then have the same names as they have outside them.
    private static readonly FrozenSet<string> Wrappers = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "request",
        "response",
        "properties",
        "attributes",
        "state",
        "httpRequest"
    );

    private static readonly (LogField Field, string Names)[] KnownNames =
    [
        (LogField.RequestLine, "request"),
        (LogField.Method, "method request_method http_method httpMethod requestMethod CsMethod req.method"),
        (LogField.Method, "http.request.method http.method"),
        (LogField.Target, "request_uri RequestPath requestUrl originalRequestUriWithArgs req.url"),
        (LogField.Target, "url.original url.full http.target"),
        (LogField.Path, "path url uri document_uri requestUri CsUriStem url.path http.url"),
        (LogField.Query, "query args query_string queryString requestQuery CsUriQuery url.query"),
        (LogField.Status, "status status_code statusCode response_code response_status DownstreamStatus resultCode"),
        (LogField.Status, "ScStatus httpStatus httpStatusCode res.statusCode"),
        (LogField.Status, "http.response.status_code http.status_code"),
        (LogField.Bytes, "size body_bytes_sent bytes_sent DownstreamContentSize ScBytes sentBytes responseBytes"),
        (LogField.Bytes, "responseSize http.response.body.size http.response.body.bytes"),
        (LogField.Seconds, "request_time http.server.request.duration"),
        (LogField.Milliseconds, "duration_ms durationMs response_time_ms request_time_ms latency_ms responseTime"),
        (LogField.Milliseconds, "Elapsed ElapsedMilliseconds"),
        (LogField.Nanoseconds, "event.duration"),
        (LogField.Duration, "duration timeTaken latency"),
        (LogField.StartTime, "StartUTC StartLocal start_time"),
        (LogField.EndTime, "time ts timestamp @timestamp @t TimeGenerated time_local time_iso8601 msec"),
        (LogField.Title, "name"),
        (LogField.SampleCount, "itemCount"),
    ];

    // A field that only one writer has tells the unit of that writer's duration.
    private static readonly FrozenDictionary<string, LogField> UnitsByMark = new Dictionary<string, LogField>
    {
        ["response_code"] = LogField.Milliseconds, // Envoy
        ["DownstreamStatus"] = LogField.Nanoseconds, // Traefik
        ["resultCode"] = LogField.Milliseconds, // Application Insights
        ["ScStatus"] = LogField.Milliseconds, // App Service
        ["originalRequestUriWithArgs"] = LogField.Seconds, // Application Gateway v2
        ["httpStatusCode"] = LogField.Seconds, // Front Door
    }.ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);

    private static readonly (string Key, LogField Field)[] StatableKeys =
    [
        ("Time", LogField.EndTime),
        ("Method", LogField.Method),
        ("Url", LogField.Target),
        ("Status", LogField.Status),
        (nameof(LogField.Seconds), LogField.Seconds),
        (nameof(LogField.Milliseconds), LogField.Milliseconds),
        (nameof(LogField.Microseconds), LogField.Microseconds),
        (nameof(LogField.Nanoseconds), LogField.Nanoseconds),
    ];

    private readonly FrozenDictionary<string, LogField> fields;
    private readonly FrozenSet<string> parents;

    private FieldNames(IReadOnlyList<(string Name, LogField Field)> stated)
    {
        Stated = stated;
        StatesDuration = stated.Any(one => RoleOf(one.Field) == LogField.Duration);
        var known =
            from row in KnownNames
            where !stated.Any(one => RoleOf(one.Field) == RoleOf(row.Field))
            from name in row.Names.Split(' ')
            select (Name: name, row.Field);
        fields = stated
            .Concat(known)
            .DistinctBy(one => one.Name, StringComparer.OrdinalIgnoreCase)
            .ToFrozenDictionary(one => one.Name, one => one.Field, StringComparer.OrdinalIgnoreCase);
        parents = fields.Keys.SelectMany(ParentsOf).ToFrozenSet(StringComparer.OrdinalIgnoreCase);
    }

    public static FieldNames Known { get; } = new([]);

    /// <summary>The fields that the user has named. Each replaces the known names for the same thing.</summary>
    public IReadOnlyList<(string Name, LogField Field)> Stated { get; }

    public bool StatesDuration { get; }

    /// <summary>
    /// Reads what the user says of the fields, such as <c>@{ Status = 'code'; Seconds = 'took' }</c>.
    /// </summary>
    public static FieldNames Read(Field table)
    {
        var given = table.Map([.. StatableKeys.Select(one => one.Key)]);
        List<(string Name, LogField Field)> stated =
        [
            .. from one in StatableKeys
            where given[one.Key] is not null
            select (WithoutWrappers(given.Required(one.Key).Text()), one.Field),
        ];
        return stated.Count(one => RoleOf(one.Field) == LogField.Duration) > 1
            ? throw table.Error("a request's time has one field, so give only one unit.")
            : new FieldNames(stated);
    }

    public static bool IsWrapper(ReadOnlySpan<char> name) =>
        Wrappers.GetAlternateLookup<ReadOnlySpan<char>>().Contains(name);

    /// <summary>The unit of <see cref="LogField.Duration"/> in a log that has this field, if it tells one.</summary>
    public static LogField? UnitToldBy(ReadOnlySpan<char> name) =>
        UnitsByMark.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var unit) ? unit : null;

    /// <summary>The same for all the fields that say one thing, such as a time in any unit.</summary>
    public static LogField RoleOf(LogField field) =>
        field switch
        {
            LogField.Seconds or LogField.Milliseconds or LogField.Microseconds or LogField.Nanoseconds =>
                LogField.Duration,
            LogField.StartTime => LogField.EndTime,
            LogField.Path or LogField.RequestLine => LogField.Target,
            _ => field,
        };

    public LogField Of(ReadOnlySpan<char> name) =>
        fields.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var field) ? field : LogField.Other;

    /// <summary>The unit that the user has given to the field of this name; null when it is not the time.</summary>
    public LogField? StatedUnitOf(ReadOnlySpan<char> name) =>
        StatesDuration && Of(name) is var field && RoleOf(field) == LogField.Duration ? field : null;

    /// <summary>Whether an object holds fields under its own name.</summary>
    public bool IsParent(ReadOnlySpan<char> name) => parents.GetAlternateLookup<ReadOnlySpan<char>>().Contains(name);

    private static IEnumerable<string> ParentsOf(string name) =>
        name.Index().Where(one => one.Item == '.').Select(dot => name[..dot.Index]);

    private static string WithoutWrappers(string name) =>
        name.Split('.', 2) is [var first, var rest] && IsWrapper(first) ? WithoutWrappers(rest) : name;
}
