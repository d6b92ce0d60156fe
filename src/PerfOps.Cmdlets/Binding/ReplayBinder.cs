using PerfOps.Binding.Options;
using PerfOps.Formats.AccessLogs.Replay;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Text;

namespace PerfOps.Binding;

/// <summary>Turns the options of a run into those of a replay, and refuses the ones that a log decides.</summary>
internal static class ReplayBinder
{
    private static readonly string[] DecidedByLog =
    [
        "Scenario",
        "Only",
        "Profile",
        "Config",
        "Rate",
        "Users",
        "Iterations",
        "Stage",
        "Pacing",
        "Arrivals",
        "WarmUp",
        "Goal",
        "Method",
        "Body",
        "ContentType",
        "ExpectStatus",
        "Queue",
    ];

    private static readonly string[] OfSeveralHosts = ["Session", "Broker", "Shard"];

    /// <summary>Checks what can be checked before the log is read, which may take a while.</summary>
    /// <returns>The options with the target as their base URL.</returns>
    public static PlanOptions Check(CmdletContext context, PlanOptions options)
    {
        if (Array.Find(DecidedByLog, context.IsBound) is { } decided)
        {
            throw new PerfOpsException(
                $"-{decided} does not go with -Replay, where the log decides what is sent and when. "
                    + "-Speed changes the rate."
            );
        }

        if (Array.Find(OfSeveralHosts, context.IsBound) is { } hosts)
        {
            throw new PerfOpsException(
                $"-{hosts} does not go with -Replay, which runs on one host. New-PerfPlan -From makes a plan of a log."
            );
        }

        var url = options.Path ?? options.Uri;
        if (url is not null && (!UrlTemplate.IsAbsolute(url.Text()) || options.BaseUri is not null))
        {
            throw url.Error("a replay takes no plan. Name its target once, by its base URL.");
        }

        if ((url ?? options.BaseUri) is null && EnvironmentVariables.Get(UrlReader.BaseVariable) is null)
        {
            throw new PerfOpsException($"A replay needs a target. Give -BaseUri, or set {UrlReader.BaseVariable}.");
        }

        return options with
        {
            Path = null,
            Uri = null,
            BaseUri = url ?? options.BaseUri,
        };
    }

    /// <summary>
    /// The options of a plan with the replay's scenarios. Its load only has to give each a turn, since the log's
    /// arrivals replace it.
    /// </summary>
    public static PlanOptions Bind(PlanOptions options, LogReplay replay, string name) =>
        options with
        {
            Test = options.Test with { Name = options.Test.Name ?? name },
            Scenarios = [.. replay.Scenarios.Select(scenario => new PerfScenario(scenario))],
            Load = options.Load with { Rate = 1000, Duration = TimeSpan.FromSeconds(1) },
            Replay = replay,
        };
}
