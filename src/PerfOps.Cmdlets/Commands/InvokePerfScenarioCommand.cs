using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Execution;
using PerfOps.Formats.AccessLogs.Replay;
using PerfOps.Jobs;
using PerfOps.Parameters;
using PerfOps.Results;

namespace PerfOps.Commands;

/// <summary>Puts load on a URL, a plan or scenarios, and gives the result.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "PerfScenario", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
[Takes<PlanOptions>("Config")]
[Takes<LoadOptions>]
[Takes<TestOptions>]
[Takes<HostOptions>("Shard", "StartAt")]
public sealed partial class InvokePerfScenarioCommand : SingleTargetCmdlet
{
    [Parameter, SupportsWildcards]
    public string[]? Replay { get; set; }

    [Parameter, Number(0.001, 100_000)]
    public double? Speed { get; set; }

    [Parameter]
    public string? LogFormat { get; set; }

    [Parameter, PlanData(typeof(IDictionary))]
    public IDictionary? LogField { get; set; }

    [Parameter]
    public SwitchParameter IncludeWrites { get; set; }

    private protected override void Run()
    {
        var job = PlanJob.Read(Context, WithReplay(ReadPlanOptions()), Force);
        var measurement = new Measurement(Context, job.Plan.Name, OutFile);
        if (measurement.Confirm(job.Describe(PlanPreview.Describe(job.Plan))))
        {
            WriteObject(job.Run(measurement, services => new PlanTest(job.Plan, services)));
            measurement.ThrowIfNotSaved();
        }
    }

    private PlanOptions WithReplay(PlanOptions options)
    {
        if (!Context.IsBound(nameof(Replay)))
        {
            string[] ofReplay = [nameof(Speed), nameof(LogFormat), nameof(LogField), nameof(IncludeWrites)];
            if (Array.Find(ofReplay, Context.IsBound) is { } stray)
            {
                throw new PerfOpsException($"-{stray} goes only with -Replay.");
            }

            return options;
        }

        options = ReplayBinder.Check(Context, options);
        var log = AccessLogBinder.Open(Context, FindLogs(), LogFormat);
        var replayOptions = new ReplayOptions(Speed ?? 1, IncludeWrites, Duration);
        return ReplayBinder.Bind(options, new LogReplay(log, replayOptions, Context.Warn, Context.Stopped), log.Name);
    }

    private List<string> FindLogs()
    {
        var files = new List<string>();
        void Add(string file) =>
            files.Add(File.Exists(file) ? file : throw new PerfOpsException($"There is no file {file}."));

        ForEachPath(
            Replay is null or [] ? [""] : Replay,
            pattern => Context.Paths.ResolveOrExpand(pattern).ForEach(Add)
        );
        return files.Count > 0 ? files : throw new PerfOpsException("No log is left to replay.");
    }
}
