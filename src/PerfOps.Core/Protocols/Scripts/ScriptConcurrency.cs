using PerfOps.Plans;

namespace PerfOps.Protocols.Scripts;

/// <summary>
/// Works out how many scripts a plan runs at once, so that their runspaces can be made before the clock starts.
/// </summary>
internal static class ScriptConcurrency
{
    // How many arrivals overlap is not known ahead. More runspaces are made as they are needed.
    private const int MaxForArrivals = 16;

    public static int Of(Plan plan)
    {
        var count = plan.Watch.Count(target => target.Script is not null);
        foreach (var (load, scenarios) in plan.Groups)
        {
            var steps = scenarios.SelectMany(scenario => scenario.Steps.Concat(scenario.UserSetup)).Flatten();
            if (steps.OfType<ScriptStep>().Any())
            {
                var peak = load.Model == LoadModel.Closed ? load.Peak : Math.Min(load.Peak, MaxForArrivals);
                count += (int)Math.Ceiling(peak);
            }
        }

        return count;
    }
}
