using PerfOps.Engine.Recording;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Monitoring.Live;

/// <summary>The figures of a run that goes on, and how each of its rules stands, for a person who watches.</summary>
internal sealed class LiveVerdict
{
    /// <param name="measured">A result of one run, which nothing has judged.</param>
    /// <param name="applyRules">Applies every rule that will judge the run.</param>
    public LiveVerdict(
        PerfResult measured,
        IReadOnlyDictionary<string, Distribution>? waiting,
        Func<PerfResult, PerfResult> applyRules
    )
    {
        var run = measured.Data.Runs[0];
        var withWaiting = waiting is null
            ? []
            : applyRules(
                new PerfResult(measured.Data with { Runs = [WaitingRequests.AddTo(run, run, waiting)] })
            ).Checks;
        var threats = withWaiting
            .Where(row => row.Verdict == CheckVerdict.Fail)
            .ToLookup(row => (row.Series, row.Rule));
        var rules = new Dictionary<string, Rule?>();
        (CheckRow Row, LiveRuleState State) Judge(CheckRow row)
        {
            var rule = rules[row.Rule] = rules.GetValueOrDefault(row.Rule) ?? Parse(row.Rule);
            var threat = threats[(row.Series, row.Rule)].FirstOrDefault();
            return row.Verdict switch
            {
                _ when rule?.CanBreachEarly != true => (row, LiveRuleState.Pending),
                CheckVerdict.Fail => (row, LiveRuleState.Breached),
                _ when threat is not null && rule.CapsLatency => (threat, LiveRuleState.BreachedByWaiting),
                _ when threat is not null => (row, LiveRuleState.AtRisk),
                CheckVerdict.NoData => (row, LiveRuleState.Pending),
                _ => (row, LiveRuleState.Holds),
            };
        }

        Checks =
        [
            .. applyRules(measured)
                .Checks.Select(Judge)
                .OrderByDescending(check =>
                    (Math.Min((int)check.State, (int)LiveRuleState.BreachedByWaiting), Harm.Of(check.Row).Rank)
                ),
        ];
        var breached = Checks
            .Where(check => check.State >= LiveRuleState.BreachedByWaiting)
            .Select(check => check.Row)
            .ToList();
        Result = breached.Count == 0 ? measured : measured.With(breached);
        Breaches = breached.Count == 0 ? [] : [Result.Headlines.Lead, .. Result.Headlines.Further(int.MaxValue)];
    }

    /// <summary>The figures, judged by the rules that are breached so that those series come first.</summary>
    public PerfResult Result { get; }

    /// <summary>The worst first.</summary>
    public IReadOnlyList<(CheckRow Row, LiveRuleState State)> Checks { get; }

    /// <summary>A line for each series that breaches a rule, the worst first.</summary>
    public IReadOnlyList<string> Breaches { get; }

    // A tolerance file has checks that are no rules.
    private static Rule? Parse(string text)
    {
        try
        {
            return RuleParser.ParseAhead(text);
        }
        catch (PerfOpsException)
        {
            return null;
        }
    }
}
