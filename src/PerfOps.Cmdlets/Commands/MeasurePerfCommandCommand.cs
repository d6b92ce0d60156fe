using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Benchmarks;
using PerfOps.Binding;
using PerfOps.Engine.Timing;
using PerfOps.Monitoring.Live;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Scaffolding;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(
    VerbsDiagnostic.Measure,
    "PerfCommand",
    SupportsShouldProcess = true,
    DefaultParameterSetName = nameof(ScriptBlock)
)]
[OutputType(typeof(PerfResult))]
public sealed class MeasurePerfCommandCommand : MeasuringCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(ScriptBlock))]
    public ScriptBlock? ScriptBlock { get; set; }

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Variant))]
    public IDictionary? Variant { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Command)), AllowEmptyString]
    public string[]? Command { get; set; }

    [Parameter]
    public object? Repeat { get; set; }

    [Parameter]
    public object? Iterations { get; set; }

    [Parameter]
    public object? Duration { get; set; }

    private protected override void Process()
    {
        using var stop = new StopSignal();
        var name =
            Arguments[nameof(Name)] is { } given ? StepReader.ReadName(given)
            : Variant is not null ? "variants"
            : Command is null ? "script"
            : "command";
        List<IBenchmark> variants = Arguments[nameof(Variant)] is { } table
            ?
            [
                .. table
                    .Entries()
                    .Select(pair =>
                        BenchmarkBinder.Bind(
                            StepReader.ReadName(table with { Node = PlanDocumentBuilder.Node(pair.Entry.Key) }),
                            pair.Value,
                            Arguments,
                            stop
                        )
                    ),
            ]
            :
            [
                BenchmarkBinder.Bind(
                    name,
                    (Arguments[nameof(ScriptBlock)] ?? Arguments[nameof(Command)])!,
                    Arguments,
                    stop
                ),
            ];
        if (variants.Count == 0)
        {
            throw new PerfOpsException("-Variant is empty. Give names and script blocks or commands.");
        }

        var settings = BenchmarkSettings.Of(
            Arguments[nameof(Repeat)]?.Whole(1, 1000),
            Arguments[nameof(Iterations)]?.Whole(1, 1L << 40),
            Arguments[nameof(WarmUp)]?.Duration(),
            Arguments[nameof(Duration)]?.PositiveDuration()
        );
        var preview =
            $"Time {string.Join(", ", variants.Select(variant => $"'{variant.Name}'"))}: {NumberFormat.Plural(settings.Repeat, "run")} of {settings}.";
        Measure(name, preview, (display, writer) =>
        {
            using var guard = new SignalGuard(stop.Abort, Stopped);
            var runner = new BenchmarkRunner(
                variants,
                settings,
                Machine with
                {
                    Score = Calibration.Score,
                },
                TimeProvider.System,
                Random.Shared,
                (phase, share) => display.Show(new RunProgress(phase, Share: share))
            );
            var result = writer.Save(runner.Run(name, stop));
            display.Close();
            return result;
        });
    }
}
