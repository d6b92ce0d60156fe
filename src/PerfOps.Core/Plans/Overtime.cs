namespace PerfOps.Plans;

/// <summary>Decides which loads go on past their stages until every scenario has had a turn.</summary>
internal static class Overtime
{
    /// <summary>
    /// A plan's load as its measured run takes it. A smoke test that leaves out a scenario proves nothing about it,
    /// but a stated count of iterations still wins. A lone scenario always has the first turn.
    /// </summary>
    public static LoadShape Apply(Plan plan, LoadShape load) =>
        load with
        {
            HasOvertime = plan.Profile == Profile.Smoke && plan.Scenarios.Count > 1 && load.Iterations is null,
        };
}
