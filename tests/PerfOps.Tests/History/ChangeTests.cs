using PerfOps.History;

namespace PerfOps.Tests.History;

public class ChangeTests
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData(1e-9)]
    [InlineData(-1e9)]
    public void Steps_are_found_at_any_scale_and_outliers_are_not(double scale)
    {
        List<double?> values = [.. Level(100 * scale, 30), .. Level(112 * scale, 20), .. Level(90 * scale, 25)];
        (values[8], values[9], values[40], values[60], values[61]) = (900 * scale, 700 * scale, 0, null, double.NaN);

        var changes = new ChangeFinder().InNumbers(values).ToList();

        Assert.Equal([30, 50], changes.Select(change => change.Index));
        Assert.Equal(12 * Math.Sign(scale), changes[0].ChangePercent.Value, 2.0);
    }

    [Fact]
    public void Noise_alone_seldom_gives_a_change() =>
        Assert.InRange(
            Enumerable.Range(0, 200).Count(_ => new ChangeFinder().InNumbers([.. Level(100, 50, 0.1)]).Any()),
            0,
            4
        );

    [Fact]
    public void A_move_from_a_steady_zero_to_a_noisy_level_is_found() =>
        Assert.Equal(30, Assert.Single(new ChangeFinder().InNumbers([.. Level(0, 30), .. Level(5, 15, 0.2)])).Index);

    [Theory]
    [InlineData(5, 1)]
    [InlineData(15, 0)]
    public void A_shift_under_the_least_size_is_left_out(double least, int count) =>
        Assert.Equal(count, new ChangeFinder(least).InNumbers([.. Level(100, 10, 0), .. Level(110, 10, 0)]).Count());

    [Fact]
    public void A_change_in_results_names_its_commits_and_other_tests_do_not_blur_it()
    {
        var results = Level(100, 12)
            .Concat(Level(130, 8))
            .SelectMany(
                (value, night) =>
                    new[]
                    {
                        Make.Timed(value.Value).On(new(Commit: $"c{night}")),
                        new PerfResult("other", Make.Timed(5).Data.Runs),
                    }
            );

        var change = Assert.Single(new ChangeFinder().InResults([.. results], Assert.Fail));

        Assert.Equal(
            (24, "c11", "c12", "api", "p50", true),
            (change.Index, change.PreviousCommit, change.Commit, change.Series, change.Metric, change.IsWorse)
        );
    }

    private IEnumerable<double?> Level(double level, int count, double noise = 0.02) =>
        Enumerable.Range(0, count).Select(_ => (double?)(level * random.Noise(noise)));
}
