using PerfOps.Formats.AccessLogs.Replay;
using static PerfOps.Tests.Formats.AccessLogs.LogLines;

namespace PerfOps.Tests.Formats.AccessLogs;

public sealed class LogReplayTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Requests_are_due_when_they_came_and_those_of_one_second_are_spread_over_it()
    {
        string[] lines = [Line("GET /a"), Line("GET /b"), Line("GET /d", 4), Line("GET /c", 5, time: "3.000")];

        Assert.Equal([(0, "/a"), (0.25, "/b"), (1, "/c"), (2, "/d")], Arrivals(Replay(lines, new(Speed: 2))));
    }

    [Fact]
    public void The_counts_over_time_are_those_of_the_arrivals()
    {
        var replay = Replay([.. Enumerable.Repeat(Line("GET /"), 10), Line("GET /", 9)], new());

        double[] seconds = [0, 0.5, 1, 9, 10.001];
        Assert.Equal(
            [0, 5, 10, 10, 11],
            seconds.Select(second => Math.Round(replay.CountBefore(TimeSpan.FromSeconds(second)), 6))
        );
        Assert.Contains("10 in the busiest second", replay.Description);
    }

    [Theory]
    [InlineData(false, "/read")]
    [InlineData(true, "/read /write")]
    public void Writes_are_sent_only_when_they_are_asked_for(bool includeWrites, string sent)
    {
        string[] lines =
        [
            Line("HEAD /read"),
            Line("DELETE /write"),
            Line("PURGE /cache"),
            Line("GET /chat", status: 101),
        ];

        var arrivals = Arrivals(Replay(lines, new(IncludeWrites: includeWrites)));

        Assert.Equal(sent, string.Join(' ', arrivals.Select(arrival => arrival.Target)));
    }

    [Theory]
    [InlineData("/a;jsessionid=9?x=1&api_key=k&y=%20", "/a?x=1&y=%20")]
    [InlineData(@"/caf\xC3\xA9?q=\x22", "/caf%C3%A9?q=%22")]
    [InlineData("http://elsewhere.test/a?b", "/a?b")]
    public void A_target_is_sent_without_its_host_and_its_credentials(string logged, string sent) =>
        Assert.Equal(sent, Assert.Single(Arrivals(Replay([Line($"GET {logged}")], new()))).Target);

    [Fact]
    public void A_duration_takes_the_start_of_the_log()
    {
        var lines = Enumerable.Range(0, 1000).Select(second => Line("GET /", second));

        Assert.Equal(30, Arrivals(Replay(lines, new(Speed: 10, Duration: TimeSpan.FromSeconds(3)))).Count);
    }

    [Fact]
    public void Logs_that_were_joined_are_refused_and_a_stray_line_is_left_out()
    {
        var hour = Enumerable.Range(0, 3600).Select(second => Line("GET /", second)).ToList();

        Assert.Contains(
            "Sort the lines",
            Assert.Throws<PerfOpsException>(() => Replay([.. hour, .. hour], new())).Message
        );
        Assert.Equal(3600, Arrivals(Replay([.. hour, hour[0]], new())).Count);
        Assert.Contains(warnings, warning => warning.Contains("too far out of order"));
    }

    [Fact]
    public void A_log_may_grow_during_its_replay_but_not_shrink()
    {
        var replay = Replay([Line("GET /"), Line("GET /", 1)], new());

        File.AppendAllLines(folder.Path("access.log"), [Line("GET /", 2), Line("GET /new", 2)]);
        Assert.Equal(2, Arrivals(replay).Count);
        File.WriteAllLines(folder.Path("access.log"), [Line("GET /", 3)]);
        Assert.Contains("rotated or cut", Assert.Throws<PerfOpsException>(() => Arrivals(replay)).Message);
    }

    [Fact]
    public void A_replay_that_is_stopped_lets_go_of_its_log()
    {
        var arrivals = Replay(Enumerable.Range(0, 30_000).Select(second => Line("GET /", second)), new()).Open();

        Assert.True(arrivals.MoveNext());
        arrivals.Dispose();

        File.Open(folder.Path("access.log"), FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
    }

    private static List<(double Seconds, string Target)> Arrivals(LogReplay replay)
    {
        var all = new List<(double, string)>();
        using var arrivals = replay.Open();
        while (arrivals.MoveNext())
        {
            all.Add((arrivals.Current.Due.TotalSeconds, (string)arrivals.Current.Row["target"]));
        }

        return all;
    }

    private LogReplay Replay(IEnumerable<string> lines, ReplayOptions options) =>
        new(folder.Log(lines), options, warnings.Add);
}
