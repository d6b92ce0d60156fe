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

    [Theory]
    [InlineData(6)]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(100)]
    public void Noise_seldom_gives_a_change_at_any_length(int count) =>
        Assert.InRange(CountOf200(() => Indexes(Level(100, count)).Count > 0), 0, 10);

    [Fact]
    public void A_metric_that_flips_between_two_modes_seldom_gives_a_change()
    {
        double? InEitherMode(double? value) => random.NextDouble() < 0.3 ? value * 1.3 : value;

        Assert.InRange(CountOf200(() => Indexes(Level(100, 40).Select(InEitherMode)).Count > 0), 0, 10);
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(5, 5)]
    [InlineData(27, 3)]
    [InlineData(50, 50)]
    public void A_clear_step_is_found_at_its_index(int before, int after) =>
        Assert.InRange(
            CountOf200(() => Indexes([.. Level(100, before), .. Level(125, after)]).SequenceEqual([before])),
            190,
            200
        );

    [Theory]
    [InlineData(0)]
    [InlineData(29)]
    [InlineData(10, 11)]
    [InlineData(10, 12)]
    [InlineData(28, 29)]
    public void One_or_two_outliers_are_no_change_however_large(params int[] places)
    {
        var values = Level(100, 30).ToList();
        foreach (var place in places)
        {
            values[place] *= 1e6;
        }

        Assert.Empty(Indexes(values));
    }

    [Fact]
    public void An_outlier_does_not_hide_a_step_in_a_short_series() =>
        Assert.Equal([4], Indexes([100, 900, 99, 101, 121, 119, 120, 122]));

    [Fact]
    public void A_regression_that_was_fixed_is_two_changes() =>
        Assert.Equal([30, 35], Indexes([.. Level(100, 30), .. Level(125, 5), .. Level(100, 25)]));

    [Fact]
    public void A_noisy_stretch_at_a_higher_level_is_one_segment()
    {
        var changes = Indexes([.. Level(100, 300, 0.002), .. Level(150, 60, 0.15), .. Level(100, 300, 0.002)]);

        Assert.Equal([300, 360], changes);
    }

    [Fact]
    public void More_noise_at_the_same_level_is_no_change() =>
        Assert.Empty(Indexes([.. Level(100, 100, 0.005), .. Level(100, 100, 0.1)]));

    [Theory]
    [InlineData(0)]
    [InlineData(-7)]
    [InlineData(double.Epsilon)]
    [InlineData(double.MaxValue)]
    public void A_constant_series_has_no_change(double level) => Assert.Empty(Indexes(Level(level, 20, 0)));

    [Fact]
    public void A_step_is_found_in_a_long_series_with_an_extreme_outlier()
    {
        List<double?> values = [.. Level(100, 30_000), .. Level(120, 20_000)];
        values[100] = 1e300;

        Assert.Equal([30_000], Indexes(values));
    }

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

    private static List<int> Indexes(IEnumerable<double?> values) =>
        [.. new ChangeFinder().InNumbers([.. values]).Select(change => change.Index)];

    private static int CountOf200(Func<bool> trial) => Enumerable.Range(0, 200).Count(_ => trial());

    private IEnumerable<double?> Level(double level, int count, double noise = 0.02) =>
        Enumerable.Range(0, count).Select(_ => (double?)(level * random.Noise(noise)));
}
