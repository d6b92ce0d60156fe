using PerfOps.Statistics;

namespace PerfOps.Tests.Statistics;

// The expected values of the tests and intervals are SciPy's.
public class StatisticsTests
{
    [Fact]
    public void Welch_on_logarithms_gives_the_p_value_and_interval()
    {
        var estimate = RatioEstimate.Of([100, 104, 98, 101], [110, 121, 108]);

        Assert.Equal(0.070395452, estimate.PValue, 8);
        Assert.Equal(0.980378494, estimate.Low, 6);
        Assert.Equal(1.280512150, estimate.High, 6);
    }

    [Fact]
    public void One_run_is_judged_by_the_spread_of_the_baseline() =>
        Assert.Equal(0.049923994, RatioEstimate.Of([100, 104, 98, 101], [110]).PValue, 8);

    [Fact]
    public void A_rise_in_events_gets_the_exact_binomial_p_value() =>
        Assert.Equal(0.001927769, EventRates.RisePValue(3, 600, 12, 400), 8);

    [Fact]
    public void Adjusted_p_values_keep_their_places_and_their_order() =>
        Assert.Equal(
            [0.06, 0.04, 0.06, 0.5],
            FalseDiscovery.Adjust([0.045, 0.01, 0.04, 0.5]).Select(p => Math.Round(p, 9))
        );
}
