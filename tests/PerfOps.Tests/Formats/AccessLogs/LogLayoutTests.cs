using System.Text;
using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.AccessLogs.Planning;
using PerfOps.Formats.AccessLogs.Replay;
using static PerfOps.Tests.Formats.AccessLogs.LogLines;

namespace PerfOps.Tests.Formats.AccessLogs;

public sealed class LogLayoutTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Layouts => [.. Timed.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Each_layout_gives_the_same_request(string layout) => AssertIsTheRequest(folder.Log([Timed[layout]]));

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Each_layout_opens_as_a_baseline(string layout)
    {
        var path = folder.Write("a.log", $"{Timed[layout]}\n{Timed[layout]}\n");

        Assert.Equal(2, PerfOps.Formats.Results.ResultImporter.Read(path).Total.Count);
    }

    [Theory]
    [InlineData(
        "log_format timed '$remote_addr [$time_local] '\n  '\"$request\" $http_x_forwarded_for $status $bytes_sent $request_time';",
        "1.2.3.4 [23/Dec/2026:10:00:00 +0000] \"GET /orders/17?page=2 HTTP/1.1\" 1.1.1.1, 2.2.2.2 200 512 0.125"
    )]
    [InlineData(
        "${msec}|$request_method|$scheme://$host$uri$is_args$args|$status|$request_time|$body_bytes_sent",
        "1798020000.000|GET|https://shop.test/orders/17?page=2|200|0.125|512"
    )]
    [InlineData(
        "$time_local $request $status $request_time $bytes_sent",
        "23/Dec/2026:10:00:00 +0000 GET /orders/17?page=2 HTTP/1.1 200 0.125 512"
    )]
    [InlineData(
        "LogFormat \"%h \\\"%{User-Agent}i\\\" %t %{ms}T \\\"%r\\\" %>s %b\" timed",
        "1.2.3.4 \"a \\\" b\" [23/Dec/2026:10:00:00 +0000] 125 \"GET /orders/17?page=2 HTTP/1.1\" 200 512"
    )]
    [InlineData("%{%Y-%m-%d %H:%M:%S}t %m %U%q %s %O %D", "2026-12-23 10:00:00 GET /orders/17?page=2 200 512 125000")]
    public void A_stated_format_gives_the_same_request(string format, string line) =>
        AssertIsTheRequest(folder.Log([line], format));

    [Theory]
    [InlineData(
        "{ Time: at, Method: web.verb, Url: web.route, Status: code, Microseconds: properties.took }",
        """{"at":"2026-12-23T10:00:00Z","web":{"verb":"GET","route":"/orders/17?page=2"},"code":200,"status":404,"size":512,"properties":{"took":125000},"Elapsed":9}"""
    )]
    [InlineData(
        "{ Time: when, Method: verb, Url: page, Status: answer, Seconds: took }",
        "when,verb,page,answer,size,took\n2026-12-23 10:00:00,GET,/orders/17?page=2,200,512,0.125"
    )]
    [InlineData(
        "{ Milliseconds: time-taken }",
        "#Fields: date time cs-method cs-uri sc-status sc-bytes time-taken\n2026-12-23 10:00:00 GET /orders/17?page=2 200 512 125.0"
    )]
    [InlineData(
        "{ Milliseconds: took }",
        """1.2.3.4 - - [23/Dec/2026:10:00:00 +0000] "GET /orders/17?page=2 HTTP/1.1" 200 512 0.100 took=125"""
    )]
    public void Named_fields_give_the_same_request(string fields, string lines) =>
        AssertIsTheRequest(folder.Log([lines], fields: fields));

    [Theory]
    [InlineData("{ Seconds: tok }", "no field 'tok'")]
    [InlineData("{ Seconds: a, Milliseconds: b }", "only one unit")]
    [InlineData("{ Stats: a }", "Did you mean 'Status'")]
    public void A_name_that_cannot_be_honoured_is_refused(string fields, string refusal) =>
        Assert.Contains(refusal, Make.Refusal(() => folder.Log([Timed["pino"]], fields: fields)));

    [Fact]
    public void A_duration_of_an_unknown_writer_gets_no_unit()
    {
        var result = folder.Import("Method,Path,Status,Duration", "GET,/a,200,125");

        Assert.Equal((1, null), (result.Total.Count, result.Total.P50Ms));
        Assert.Contains(result.Warnings, warning => warning.Contains("-LogField"));
    }

    [Fact]
    public void JSON_lines_with_unknown_names_are_refused_as_that() =>
        Assert.Contains("holds JSON lines", Make.Refusal(() => Imports.Read("{\"verb\":1}\n{\"verb\":2}\n")));

    [Theory]
    [InlineData(" - [] \"\" ", "single quotes")]
    [InlineData("$request $status$request_time", "nothing parts $request_time")]
    [InlineData(
        "$status;$request",
        "No line of access.log holds a request in this format. The first is access.log line 1"
    )]
    public void A_format_that_cannot_work_is_refused(string format, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<PerfOpsException>(() => LogResultReader.Read(folder.Log([Line("GET /")], format))).Message
        );

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("431 5120")]
    [InlineData("\"2.75\"")]
    [InlineData("urt=0.100")]
    [InlineData("1798020000.125")]
    public void A_number_that_is_no_request_time_gives_no_latency(string tail)
    {
        var result = ResultFile.Read(
            ResultFile.Write(folder.Import(Line("GET /", time: tail), Line("GET /", 1, 500, tail))),
            "r"
        );

        Assert.Equal((2, 50, 1), (result.Total.Count, result.Total.ErrorPercent, result.Total.Ok));
        Assert.Null(result.Total.P95Ms);
        Assert.Equal(Verdict.Fail, result.Judge("p95 < 1s").Verdict);
        Assert.Contains(result.Warnings, warning => warning.Contains("no request times"));
    }

    [Fact]
    public void A_unit_that_is_guessed_is_said_to_be()
    {
        var unknown = folder.Import(Timed["ASP.NET Core"].Replace("#Start-Date", "#Date"));

        Assert.Contains(unknown.Warnings, warning => warning.Contains("time-taken was read as seconds"));
        Assert.DoesNotContain(folder.Import(Timed["ASP.NET Core"]).Warnings, warning => warning.Contains("time-taken"));
    }

    [Fact]
    public void A_plus_in_a_path_of_IIS_is_replayed_as_a_space()
    {
        var log = folder.Log([Timed["IIS"].Replace("/orders/17 page=2", "/my+orders q=a+b")]);
        using var arrivals = new LogReplay(log, new ReplayOptions(), _ => { }).Open();

        Assert.True(arrivals.MoveNext());
        Assert.Equal("/my%20orders?q=a+b", arrivals.Current.Row["target"]);
    }

    [Fact]
    public void A_request_without_a_reply_fails_and_has_no_time()
    {
        var line = Timed["ALB"].Replace("0.001 0.123 0.001 200 200", "-1 -1 -1 503 -");

        var result = folder.Import(line, Timed["ALB"]);

        Assert.Equal("HTTP 503", result.Causes());
        Assert.Equal(125, result.Total.MinMs.Value, 0.1);
    }

    [Theory]
    [Slow]
    [MemberData(nameof(Layouts))]
    public void A_damaged_log_is_refused_or_can_be_saved_planned_and_replayed(string layout)
    {
        var sound = $"{Timed[layout]}\n{Timed[layout]}\n";
        for (var seed = 0; seed < Mutator.Rounds; seed++)
        {
            File.WriteAllBytes(folder.Path("a.log"), new Mutator(seed).Damage(sound));
            AssertRefusedOrUsable(() => new AccessLog([folder.Path("a.log")], null), seed);
        }
    }

    [Theory]
    [Slow]
    [InlineData(
        "$remote_addr - $remote_user [$time_local] \"$request\" $status $bytes_sent \"$a\" \"$b\" $request_time"
    )]
    [InlineData("LogFormat \"%h %l %u %t \\\"%r\\\" %>s %b \\\"%{A}i\\\" \\\"%{B}i\\\" %T\" x")]
    public void A_damaged_format_is_refused_or_used(string format)
    {
        for (var seed = 0; seed < Mutator.Rounds; seed++)
        {
            var damaged = Encoding.UTF8.GetString(new Mutator(seed).Damage(format));
            AssertRefusedOrUsable(() => folder.Log([Line("GET /a/1")], damaged), seed);
        }
    }

    private static void AssertRefusedOrUsable(Func<AccessLog> open, int seed)
    {
        var error = Record.Exception(() =>
        {
            var saved = ResultFile.Write(LogResultReader.Read(open()));
            Assert.Null(Record.Exception(() => ResultFile.Read(saved, "saved")));
            LogPlanner.Read(open(), includeWrites: true, "feeds");
            Assert.NotEmpty(new LogReplay(open(), new ReplayOptions(), _ => { }).Scenarios);
        });

        Assert.True(error is null or PerfOpsException, $"Seed {seed}: {error}");
    }

    private static void AssertIsTheRequest(AccessLog log)
    {
        var result = LogResultReader.Read(log);
        using var arrivals = new LogReplay(log, new ReplayOptions(), _ => { }).Open();

        var series = Assert.Single(result.Series);
        Assert.Equal(("GET /orders/{id}", 1, 512), (series.Name, series.Ok, series.BytesReceived));
        Assert.Equal(125, series.P50Ms.Value, 0.1);
        Assert.Equal(Start, result.StartedAt.Value, TimeSpan.FromMilliseconds(1));
        Assert.True(arrivals.MoveNext());
        Assert.Equal("/orders/17?page=2", arrivals.Current.Row["target"]);
    }
}
