using PerfOps.Engine;
using PerfOps.Engine.Executors;
using PerfOps.Plans;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Execution;

/// <summary>What running a plan would do.</summary>
internal static class PlanPreview
{
    private const int MaxTurnsCounted = 10_000;

    public static string Describe(Plan plan)
    {
        List<string> lines =
        [
            $"Load {plan.Target} with '{plan.Name}'{(plan.Repeat > 1 ? $", {plan.Repeat} times" : "")}.",
        ];
        lines.AddRange(DescribeService(plan));
        if (plan.Diagnosis.IsOn && plan.CanBeTraced)
        {
            lines.Add("Explain: a few seconds of further requests after the load, not counted");
        }

        if (plan.WaitFor is { } probe)
        {
            lines.Add($"Wait up to {Durations.Format(plan.WaitTimeout)} for '{probe.Name}'.");
        }

        lines.AddRange(
            plan.Setup.Concat(plan.Scenarios.SelectMany(one => one.Setup))
                .Actions()
                .Select(step => $"Set-up: {step.Name}")
        );
        if (plan.Queue is { } queue)
        {
            lines.Add($"Queue: {Fingerprints.DescribeQueueLoad(plan)}; {queue.Description}");
        }
        else
        {
            lines.AddRange(DescribeLoads(plan));
        }

        lines.AddRange(
            plan.Scenarios.SelectMany(one => one.Teardown)
                .Concat(plan.Teardown)
                .Actions()
                .Select(step => $"Tear-down: {step.Name}")
        );
        if (plan.Scenarios.Count > 0)
        {
            lines.Add($"Expected: {Expected(plan)}");
        }

        lines.AddRange(plan.Thresholds.Select(threshold => $"Threshold: {threshold.Rule.Text}{Guarding(threshold)}"));
        return string.Join("\n  ", lines);
    }

    /// <summary>A line for each command that the plan's Service would run.</summary>
    public static IEnumerable<string> DescribeService(Plan plan) =>
        plan.Service is { } service
            ? new[] { service.Build, service.Before, service.Start, service.Stop }
                .OfType<ServiceCommand>()
                .Select(command => $"{command.Key}: {plan.Secrets.RedactMessage(command.Written)}")
                .Prepend($"Run the service in {service.Folder}")
            : [];

    private static IEnumerable<string> Describe(LoadShape load, TimeSpan warmUpLength)
    {
        if (warmUpLength > TimeSpan.Zero)
        {
            var warmUp = load.WarmUp(warmUpLength);
            yield return $"Warm-up: {warmUp.Describe(warmUp.Stages[0])}, not counted";
        }

        foreach (var (index, stage) in load.Stages.Index())
        {
            yield return $"Stage {index + 1}: {load.Describe(stage)}";
        }

        if (load.Pacing > TimeSpan.Zero)
        {
            yield return $"Pacing: each user starts at most one iteration every {Durations.Format(load.Pacing)}";
        }
    }

    private static string DescribeOvertime(LoadShape load, int scenarios)
    {
        var goal = $"it goes on until each of the {scenarios} scenarios has had a turn";
        if (PlannedIterations(load) is not { } planned || planned >= scenarios)
        {
            return $"Then, if needed: {goal}";
        }

        var end = load.Duration;
        if (load.Model == LoadModel.Open)
        {
            end = new ArrivalSchedule(load).InOvertime(scenarios - planned - 1).End;
        }
        else
        {
            var users = new UserSchedule(load with { HasOvertime = true });
            while (users.WantedBefore(end) < scenarios)
            {
                end = users.NextDueAfter(end);
            }
        }

        return $"Then: {goal}, which takes at least {Durations.Format(end)} in all";
    }

    /// <summary>Null for unpaced users with no count.</summary>
    private static long? PlannedIterations(LoadShape load) =>
        load.Model == LoadModel.Open
            ? new ArrivalSchedule(load).Count
            : new UserSchedule(load).WantedBefore(load.Duration) ?? load.Iterations;

    /// <summary>
    /// The requests of one pass. A list, a condition or a wait that only the run decides counts once.
    /// </summary>
    private static double RequestsIn(IEnumerable<Step> steps) =>
        steps.Sum(step =>
            step switch
            {
                PauseStep or { IsUntimed: true } => 0,
                GroupStep { Repetition: { Source: null } passes } group => passes.Items(new StandInContext("")).Count()
                    * RequestsIn(group.Steps),
                GroupStep group => RequestsIn(group.Steps),
                _ => 1,
            }
        );

    private static bool DependsOnReplies(Step step) =>
        step.If.Count > 0 || step.Polling is not null || step is GroupStep { Repetition.Source: not null };

    // In a short run, the first turn that every scenario gets outweighs the weights, so its turns are counted out.
    private static double Requests(long iterations, IReadOnlyList<Scenario> scenarios)
    {
        var steps = scenarios.Select(one => RequestsIn(one.Steps)).ToList();
        var weights = scenarios.Select(one => one.Weight).ToList();
        if (iterations > MaxTurnsCounted)
        {
            return iterations * steps.Zip(weights, (count, weight) => count * weight).Sum() / weights.Sum();
        }

        var rotation = new WeightedRoundRobin(weights, ExecutionSegment.Whole);
        return Enumerable.Range(0, (int)iterations).Sum(_ => steps[rotation.Next()]);
    }

    private static string Expected(Plan plan)
    {
        double? sum = 0;
        foreach (var (load, scenarios) in plan.Groups)
        {
            var fewest = Overtime.Apply(plan, load).HasOvertime ? scenarios.Count : 0;
            sum += PlannedIterations(load) is { } planned ? Requests(Math.Max(planned, fewest), scenarios) : null;
        }

        if (sum is null)
        {
            return plan.Queue is not null
                ? "as many messages as the broker takes"
                : "as many requests as the target can answer, since the users are not paced";
        }

        var requests = (long)Math.Round(sum.Value);
        var bound = Qualifier(plan);
        var inAll = plan.Repeat > 1 ? $" a run, {NumberFormat.Count(requests * plan.Repeat)} in all" : "";
        var varies = plan.Scenarios.SelectMany(one => one.Steps).Flatten().Any(DependsOnReplies);
        var caveat = varies ? ", or more or fewer as If, Until and ForEach decide" : "";
        return $"{bound}{NumberFormat.Plural(requests, plan.Queue is null ? "request" : "message")}{inAll}{caveat}";
    }

    private static IEnumerable<string> DescribeLoads(Plan plan)
    {
        foreach (var (load, scenarios) in plan.Groups)
        {
            var names = string.Join(" and ", scenarios.Select(scenario => scenario.Name));
            var prefix = plan.Groups.Count == 1 ? "" : $"{names}: ";
            foreach (var line in Describe(load, plan.WarmUpOf(scenarios)))
            {
                yield return prefix + line;
            }

            if (Overtime.Apply(plan, load).HasOvertime && scenarios.Count > 1)
            {
                yield return prefix + DescribeOvertime(load, scenarios.Count);
            }
        }
    }

    /// <summary>The words that go before an expected count which is not exact.</summary>
    private static string Qualifier(Plan plan)
    {
        if (plan.Groups.Any(group => group.Load.Arrivals == Arrivals.Poisson))
        {
            return "about ";
        }

        return plan.Groups.Any(group => group.Load is { Model: LoadModel.Closed, IsEndless: false }) ? "up to " : "";
    }

    private static string Guarding(Threshold threshold) =>
        (threshold.Window is { } window ? $", watched over the last {Durations.Format(window)}" : "")
        + (threshold.AbortAfter is { } count ? $", aborting the run at breach {NumberFormat.Count(count)}" : "")
        + (threshold.BacksOff ? ", backing off when it is breached" : "");
}
