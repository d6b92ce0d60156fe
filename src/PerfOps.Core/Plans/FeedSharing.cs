using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>
/// Keeps the promise of Once and of PerUser where several scenarios have the same rows, from one file or not.
/// </summary>
internal static class FeedSharing
{
    /// <exception cref="PerfOpsException">There are more users than rows.</exception>
    public static List<Scenario> Apply(IReadOnlyList<Scenario> scenarios, LoadShape sharedLoad)
    {
        var feeds = new Dictionary<string, Feed>();
        foreach (var sharers in Sharers(scenarios, FeedOrder.Once))
        {
            var spansLoads = sharers.Exists(scenario => scenario.Load is not null);
            foreach (var scenario in sharers)
            {
                feeds[scenario.Name] = scenario.Feed! with { SharedWith = sharers[0].Name, SpansLoads = spansLoads };
            }
        }

        foreach (var sharers in Sharers(scenarios, FeedOrder.PerUser))
        {
            foreach (var (scenario, rows) in DivideAmongLoads(sharers, sharedLoad))
            {
                feeds[scenario.Name] = scenario.Feed! with { UserRows = rows };
            }
        }

        return
        [
            .. scenarios.Select(scenario =>
                scenario with
                {
                    Feed = feeds.GetValueOrDefault(scenario.Name) ?? scenario.Feed,
                }
            ),
        ];
    }

    /// <summary>The sets of two or more scenarios whose feeds have this order and the same rows.</summary>
    private static List<List<Scenario>> Sharers(IReadOnlyList<Scenario> scenarios, FeedOrder order)
    {
        var sets = new List<List<Scenario>>();
        foreach (var scenario in scenarios.Where(scenario => scenario.Feed?.Order == order))
        {
            if (sets.Find(set => set[0].Feed!.Rows.HasSameRows(scenario.Feed!.Rows)) is { } known)
            {
                known.Add(scenario);
            }
            else
            {
                sets.Add([scenario]);
            }
        }

        return sets.FindAll(set => set.Count > 1);
    }

    // Each load counts its users from 1. Scenarios that share a load share its users too, and so their rows.
    private static IEnumerable<(Scenario Scenario, Range Rows)> DivideAmongLoads(
        List<Scenario> sharers,
        LoadShape sharedLoad
    )
    {
        var loads = sharers.GroupBy(scenario => scenario.Load is null ? null : scenario.Name).ToList();
        var shapes = loads.ConvertAll(load => load.First().Load ?? sharedLoad);
        var needs = shapes.ConvertAll(shape => shape.Model == LoadModel.Closed ? (int)Math.Ceiling(shape.Peak) : 1);
        var rowCount = sharers[0].Feed!.Rows.Count;
        if (loads.Count > 1 && needs.Sum() > rowCount)
        {
            throw new PerfOpsException(
                $"The users of {string.Join(" and ", sharers.Select(scenario => $"'{scenario.Name}'"))} need "
                    + $"{NumberFormat.Count(needs.Sum())} rows of the feed that they share, "
                    + $"and it has {NumberFormat.Count(rowCount)}."
            );
        }

        // A rate needs as many users as its target keeps busy, so the rates get all that is left.
        var rateCount = shapes.Count(shape => shape.Model == LoadModel.Open);
        var spare = (rowCount - needs.Sum()) / Math.Max(rateCount, 1);
        var start = 0;
        foreach (var (index, load) in loads.Index())
        {
            var end = start + needs[index] + (shapes[index].Model == LoadModel.Open ? spare : 0);
            end = index == loads.Count - 1 ? rowCount : end;
            foreach (var scenario in load)
            {
                yield return (scenario, start..end);
            }

            start = end;
        }
    }
}
