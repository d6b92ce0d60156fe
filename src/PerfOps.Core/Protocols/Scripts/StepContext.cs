using System.Collections.Concurrent;
using System.Globalization;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Scripts;

/// <summary>What a script gets as <c>$_</c> and as its first argument: who it runs for, and how to report.</summary>
public sealed class StepContext
{
    private readonly Iteration iteration;
    private List<MetricSample>? readings;
    private StepFailure? failure;

    internal StepContext(Iteration iteration) => this.iteration = iteration;

    /// <summary>From 1; 0 in the run's own set-up and tear-down.</summary>
    public int User => iteration.User;

    /// <summary>From 1, counted over all users.</summary>
    public long Iteration => iteration.Number;

    /// <summary>From 1, counted for this user in this scenario, with its warm-up.</summary>
    public long UserIteration => iteration.VirtualUser.IterationCount;

    /// <summary>Null in the plan's own set-up and tear-down.</summary>
    public string? Scenario => iteration.Scenario;

    /// <summary>The name of the plan, and so of its result.</summary>
    public string TestName => iteration.UserPool.TestName;

    /// <summary>Which of the hosts that share this load runs the script, from 1.</summary>
    public int HostNumber => iteration.Segment.Index + 1;

    public int HostCount => iteration.Segment.Count;

    public bool IsWarmUp => iteration.IsWarmUp;

    /// <summary>
    /// This iteration's variables: its feed row, and what steps have extracted. Later templates see them.
    /// </summary>
    public Dictionary<string, object?> Data => iteration.Data;

    /// <summary>What this user keeps from one iteration to the next.</summary>
    public Dictionary<string, object?> UserData => iteration.VirtualUser.Data;

    /// <summary>What all users see, including what the run's set-up left.</summary>
    public ConcurrentDictionary<string, object?> Shared => iteration.UserPool.Shared;

    /// <summary>A code to count. One from 400 to 599 is a failure, as in HTTP.</summary>
    public string? Status { get; set; }

    /// <summary>The size of what was received.</summary>
    public long Bytes
    {
        get;
        set
        {
            if (value < 0)
            {
                throw new ArgumentOutOfRangeException(nameof(value), "Bytes cannot be negative.");
            }

            field = value;
        }
    }

    /// <summary>Replaces the time that the script took.</summary>
    public double? LatencyMs
    {
        get;
        set
        {
            if (value is not (null or (>= 0 and <= 1e10)))
            {
                throw new ArgumentOutOfRangeException(nameof(value), "LatencyMs must be a time of zero or more.");
            }

            field = value;
        }
    }

    /// <summary>
    /// Every match of an extraction, where <see cref="Data"/> has the first, or the items of a variable's JSON list. An
    /// item that is itself a list or an object is its JSON text.
    /// </summary>
    public object?[] Items(string variable)
    {
        var list = iteration.Variable(ListVariables.NameOf(variable))
            ?? iteration.Variable(variable)
            ?? throw new ArgumentException($"There is no variable '{variable}'.");
        return [.. ListVariables.Items(list).Select(item => item is JsonText json ? json.Text : item)];
    }

    /// <summary>Counts this step as failed. Failures are grouped by cause, so keep ids out of it.</summary>
    public void Fail(string cause) =>
        failure = new StepFailure(string.IsNullOrWhiteSpace(cause) ? "Failed" : iteration.Redact(cause));

    /// <summary>Ends the run, as aborted, once the iterations under way are done.</summary>
    public void Stop(string reason) => iteration.UserPool.StopLoad($"A script stopped it: {iteration.Redact(reason)}");

    /// <summary>Starts no further iteration of this scenario. The others go on, and the run ends as aborted.</summary>
    public void StopScenario(string reason) =>
        StopScenario(Scenario ?? throw new InvalidOperationException("A plan's set-up is in no scenario."), reason);

    /// <summary>The same for any scenario of the plan.</summary>
    public void StopScenario(string scenario, string reason) =>
        iteration.UserPool.StopScenario(scenario, $"A script stopped '{scenario}': {iteration.Redact(reason)}");

    /// <summary>Shows a line while the test runs. A script's own output streams are not shown.</summary>
    public void Log(string message) => iteration.UserPool.Log(iteration.Redact(message));

    /// <summary>
    /// Reports a value that rules can gate as <c>name</c> (its mean), <c>name_max</c>, <c>name_p95</c> and so on.
    /// </summary>
    public void Metric(string name, double value, string unit = "", bool higherIsBetter = false)
    {
        name = CustomMetrics.Normalise(name);
        if (name.Length == 0 || MetricCatalog.IsReserved(name) || MetricCatalog.IsReserved(name + "_max"))
        {
            throw new ArgumentException($"'{name}' is empty or names a built-in metric. Choose another name.");
        }

        if (!double.IsFinite(value))
        {
            throw new ArgumentException($"The value of '{name}' is not a finite number.");
        }

        var direction = higherIsBetter ? MetricDirection.HigherIsBetter : MetricDirection.LowerIsBetter;
        readings ??= [];
        readings.Add(new MetricSample(name, value, unit, direction));
    }

    /// <param name="error">Why the script itself failed, if it did.</param>
    internal StepOutcome Outcome(TimeSpan elapsed, StepFailure? error)
    {
        var isErrorStatus =
            int.TryParse(Status, CultureInfo.InvariantCulture, out var code) && code is >= 400 and <= 599;
        return new StepOutcome(
            error ?? failure ?? (isErrorStatus ? new StepFailure($"Status {code}") : null),
            Status is null or "" ? null : MaskedStatus(Status),
            0,
            Bytes
        )
        {
            Duration = LatencyMs is { } stated ? TimeSpan.FromMilliseconds(stated) : elapsed,
            IsDurationStated = LatencyMs is not null,
            MetricSamples = readings,
        };
    }

    private string MaskedStatus(string status) =>
        CredentialPatterns.IsOrdinary(status) ? status : iteration.Redact(status);
}
