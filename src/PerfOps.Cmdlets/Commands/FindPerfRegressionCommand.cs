using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.FreshPairs;
using PerfOps.Jobs;
using PerfOps.Parameters;
using PerfOps.Results;

namespace PerfOps.Commands;

/// <summary>Finds the commit that made a plan's Service slower.</summary>
[Cmdlet(VerbsCommon.Find, "PerfRegression", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
[Takes<PlanOptions>("EnvFile", "Only")]
[Takes<LoadOptions>("Rate", "Users", "Duration")]
[Takes<TestOptions>("WarmUp")]
[Takes<ToleranceOptions>("Metric", "MaxRegressionPercent")]
public sealed partial class FindPerfRegressionCommand : PerfCmdlet
{
    [Parameter(Mandatory = true, Position = 0), Alias("Plan")]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 1), AllowEmptyString]
    public string? Good { get; set; }

    [Parameter(Position = 2)]
    public string? Bad { get; set; }

    [Parameter, Duration]
    public TimeSpan? MaxDuration { get; set; }

    [Parameter]
    public string? OutFile { get; set; }

    private protected override void Process()
    {
        var good = GitRefBinder.Bind(Context.Data(nameof(Good))!);
        var bad = Context.Data(nameof(Bad)) is { } given ? GitRefBinder.Bind(given) : "HEAD";

        // A search passes no commit, and confirms its answer by itself, so a plan's demand for sensitivity is not for
        // it.
        var limits = ToleranceBinder.Bind(Context, Context.Read<ToleranceOptions>()).WithSensitivity(false);
        var options = new FreshPairsOptions(limits)
        {
            MaxDuration = MaxDuration ?? FreshPairsOptions.DefaultMaxDuration,
        };
        var job = new VersionsJob(Context, Context.Read<PlanOptions>(), options, force: false);
        var measurement = new Measurement(Context, job.Plan.Name, OutFile);
        if (measurement.Confirm(job.Describe($"commits from {good} to {bad}")))
        {
            WriteObject(job.Bisect(good, bad, measurement));
            measurement.ThrowIfNotSaved();
        }
    }
}
