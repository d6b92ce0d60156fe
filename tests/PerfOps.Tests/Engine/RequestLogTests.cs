using System.Text;
using PerfOps.Engine.RequestLogs;
using PerfOps.Execution;
using PerfOps.Formats.Results;

namespace PerfOps.Tests.Engine;

public sealed class RequestLogTests : IDisposable
{
    private const string Shop = """
        Rate: 40
        Duration: 5s
        Repeat: 2
        Scenarios:
          - { Name: '=cmd("a", b)', Steps: { Path: fast } }
          - { Name: "'café", Steps: [{ Name: cart, Path: fast }, { Name: pay, Path: flaky }] }
          - { Name: own load, Rate: 7, Duration: 3s, Steps: { Path: flaky } }
        """;

    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("log.csv", 1)]
    [InlineData("log.jsonl", 0)]
    public void A_log_has_a_row_for_each_request_and_imports_to_the_same_figures(string name, int headerLines)
    {
        var path = folder.Write(name, "an older log");

        var live = Run(Shop, RequestLogWriter.Create(path));
        var imported = ResultImporter.Read(path);

        Assert.Equal(live.Total.Count + headerLines, File.ReadLines(path).Count());
        Assert.InRange(live.Total.ErrorPercent.Value, 1, 50);
        Assert.Equal(Figures(live), Figures(imported));
        Assert.Equal((2, 0), (imported.Runs.Count, imported.Warnings.Count));
        Assert.DoesNotMatch("(?m)(^|,)\"?=", headerLines > 0 ? File.ReadAllText(path) : "");
    }

    [Theory]
    [InlineData("Rate: 50\nDuration: 6s\nMaxInFlight: 2", null, ",dropped,")]
    [InlineData("Rate: 50\nDuration: 6s", 3.0, ",interrupted,")]
    public void What_got_no_answer_has_a_row_too(string plan, double? stopAt, string outcome)
    {
        var path = folder.Write("log.csv", "");

        var live = Run(plan, RequestLogWriter.Create(path), stopAt);
        var imported = ResultImporter.Read(path);

        static (long?, long?, long?, double?) Counts(SeriesRow row) =>
            (row.Ok, row.Dropped, row.Interrupted, row.ErrorPercent);
        Assert.Contains(outcome, File.ReadAllText(path));
        Assert.Equal(Counts(live.Total), Counts(imported.Total));
        Assert.Equal(stopAt is not null, imported.Warnings.Any(warning => warning.Contains("not whole")));
    }

    [Fact]
    public void A_slow_disk_costs_rows_and_a_warning_but_never_holds_up_the_load()
    {
        using var disk = new Disk();
        using var log = new RequestLogWriter(disk, isJson: false) { MaxPending = 10 };
        disk.IsWriting.Wait(TestContext.Current.CancellationToken);

        for (var count = 0; count < 100; count++)
        {
            log.Add(new RequestRow(DateTime.UtcNow, "api", RequestOutcome.Ok) { Latency = TimeSpan.FromSeconds(1) });
        }

        disk.MayGoOn.Set();
        var run = log.EndRun(Make.Run(Make.Steady("api", 1)));

        Assert.Contains("lacks 89 requests", Assert.Single(run.Warnings));
        var imported = ResultImporter.Read(folder.Write("log.csv", Encoding.UTF8.GetString(disk.ToArray())));
        Assert.Equal(11, imported.Total.Count);
        Assert.Contains("not whole", Assert.Single(imported.Warnings));
    }

    [Fact]
    public void A_full_disk_warns_and_the_figures_stay_whole()
    {
        var result = Run("Rate: 10\nDuration: 2s", new RequestLogWriter(new Disk { IsFull = true }, isJson: true));

        Assert.Equal(20, result.Total.Ok);
        Assert.Contains("No space left", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("2026-01-01T00:00:01Z,api,ok,-1", "latency_ms is no possible number")]
    [InlineData("2026-01-01T00:00:01Z,api,fine,1", "outcome is none")]
    [InlineData("2026-01-01T00:00:01Z,api,ok,", "no latency")]
    [InlineData("soon,api,ok,1", "time is no date")]
    public void A_bad_row_is_named_and_left_out(string row, string fault)
    {
        const string Header = "time,series,outcome,latency_ms\n";
        var text = $"{Header}2026-01-01T00:00:00Z,api,ok,1.5\n{row}\n{Header}2026-01-01T00:00:02Z,api,failed,3\n";

        var result = ResultImporter.Read(folder.Write("log.csv", text));

        Assert.Equal((1, 1), (result.Total.Ok, result.Total.Failed));
        Assert.Contains(result.Warnings, warning => warning.Contains("line 3") && warning.Contains(fault));
    }

    public void Dispose() => folder.Dispose();

    private static PerfResult Run(string plan, RequestLogWriter log, double? stopAt = null)
    {
        using var closing = log;
        using var test = new SimulatedTest();
        var random = new Random(7);
        test.On("fast", _ => random.NextDouble() / 50).On("flaky", _ => random.NextDouble() - 0.2).On("api", _ => 0.5);
        using var runner = new PlanTest(SimulatedTest.Plan(plan), test.Services with { RequestLog = log });
        if (stopAt is { } second)
        {
            test.Clock.At(TimeSpan.FromSeconds(second), () => runner.Stop("Stopped."));
        }

        return test.Clock.Run(() => runner.RunAsync(_ => { }));
    }

    private static IEnumerable<string> Figures(PerfResult result) =>
        result
            .Series.Append(result.Total)
            .Select(row =>
                $"{row.Name} {row.Ok} {row.Failed} {row.Rps:F9} {row.MinMs} {row.MeanMs:F9} {row.P50Ms} {row.P99Ms} {row.MaxMs}"
            )
            .Concat(result.Errors.Select(row => $"{row.Series} {row.Cause} {row.Count}"))
            .Order();

    private sealed class Disk : MemoryStream
    {
        public ManualResetEventSlim IsWriting { get; } = new();

        public ManualResetEventSlim MayGoOn { get; } = new();

        public bool IsFull { get; init; }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (IsFull)
            {
                throw new IOException("No space left on device.");
            }

            IsWriting.Set();
            MayGoOn.Wait();
            base.Write(buffer);
        }
    }
}
