using PerfOps.Capacity;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Plans;
using PerfOps.Reports.Model;

namespace PerfOps.Tests.Reports;

/// <summary>Results in which one thing matters most, among many that matter less.</summary>
internal static class Planted
{
    public const string Culprit = "culprit";
    public const string FirstCause = "Pool exhausted";

    /// <summary>A third of the series have doubled or tripled, and the culprit is at least six times as slow.</summary>
    public static PerfResult Slowdown(int count, int seed, bool byRule = false)
    {
        var random = new Random(seed);
        var names = Names(count, random);
        var usual = names.ToDictionary(name => name, _ => byRule ? 10 : 5 + (random.NextDouble() * 100));
        double Factor(string name) =>
            name == Culprit ? 6 + random.Next(10)
            : random.Next(3) == 0 ? 2.1 + random.NextDouble()
            : 1;

        var before = Make.Result([.. names.Select(name => Make.Steady(name, usual[name], 200))]);
        var after = Make.Result([.. names.Select(name => Make.Steady(name, usual[name] * Factor(name), 200))]);
        return byRule
            ? after.Judge("p95 < 15ms", "p50 < 15ms")
            : BaselineComparison.Compare(after, before, new Tolerance());
    }

    /// <summary>
    /// The culprit fails first, a few times, and then all series fail far more often for other causes.
    /// </summary>
    public static PerfResult Errors(int count, int seed)
    {
        var random = new Random(seed);
        SeriesData Series(string name)
        {
            ErrorGroup later = new(
                $"HTTP {500 + random.Next(20)}",
                20 + random.Next(60),
                FirstSeconds: 5 + (4 * random.NextDouble())
            );
            ErrorGroup[] errors = name == Culprit ? [later, new(FirstCause, 1, FirstSeconds: 3)] : [later];
            return Make.Steady(name, 10, 200, errors.Sum(error => error.Count)) with { Errors = errors };
        }

        var run = Make.Run([.. Names(count, random).Select(Series)]) with
        {
            Timeline =
            [
                .. Enumerable
                    .Range(0, 10)
                    .Select(second => new TimeSlice(second, 1, 9, 9, second, 0, Latency: Make.Histogram([10]))),
            ],
        };
        return Make.Result(run).Judge("errors < 1%");
    }

    /// <summary>A run that nothing judged, in which the last series is ten times as slow as the others.</summary>
    public static PerfResult Run(int count)
    {
        using var test = new SimulatedTest();
        test.On("usual", _ => 0.01).On("slow", _ => 0.1);
        var scenarios = Enumerable
            .Range(1, count - 1)
            .Select(number => $"{{ Name: page{number}, Steps: {{ Path: usual }} }}");
        return test.Run(
            $"Rate: {count}\nDuration: 4s\nScenarios: [{string.Join(", ", scenarios)}, {{ Name: {Culprit}, Steps: {{ Path: slow }} }}]"
        );
    }

    /// <summary>A search against a target that sheds whatever is over 70 requests a second.</summary>
    public static PerfResult Shedding(double ceiling = 200, Func<Run, Run> change = null, string plan = "")
    {
        using var test = new SimulatedTest();
        var (tokens, last) = (1.0, 0.0);
        test.On(
            "api",
            _ =>
            {
                (tokens, last) = (Math.Min(2, tokens + ((test.Second - last) * 70)), test.Second);
                return tokens >= 1 && --tokens >= 0 ? 0.01 : -0.001;
            }
        );
        return test.Search(
            new CapacitySearchStrategy(LoadModel.Open, 20, 20, ceiling),
            "Thresholds: p95 < 50ms\n" + plan,
            change
        );
    }

    /// <summary>
    /// Thirty nights that pass, but for an outage on the ninth. The culprit's p90 doubles on the twentieth.
    /// </summary>
    public static Report Nights(int count = 3)
    {
        var random = new Random(1);
        var names = Names(count, random);
        PerfResult Night(int night)
        {
            SeriesData Series(string name)
            {
                var tail = name == Culprit && night >= 19 ? 80 : 40;
                double[] times = [.. Enumerable.Repeat(20, 17), tail * random.Noise(0.01), 100, 100];
                return night == 8 ? Make.Series(name, [], failed: 20) : Make.Series(name, times);
            }

            var run = Make.Run([.. names.Select(Series)]) with
            {
                StartedAt = new DateTimeOffset(2026, 3, 1 + night, 3, 0, 0, TimeSpan.Zero),
                Environment = new RunEnvironment(Commit: $"c0ffee{night:00}00"),
            };
            return Make.Result(run).Judge("p90 < 95ms");
        }

        return Report.Of([], [.. Enumerable.Range(0, 30).Select(Night)]);
    }

    private static List<string> Names(int count, Random random)
    {
        var names = Enumerable.Range(1, count - 1).Select(number => $"page{number}").ToList();
        names.Insert(random.Next(count), Culprit);
        return names;
    }
}
