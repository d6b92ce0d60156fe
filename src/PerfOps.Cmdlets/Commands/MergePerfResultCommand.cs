using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Cluster.Sharding;
using PerfOps.Comparison.Baselines;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Merge, "PerfResult")]
[OutputType(typeof(PerfResult))]
public sealed class MergePerfResultCommand : ResultCmdlet
{
    [Parameter(Mandatory = true), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? As { get; set; }

    private protected override void Prepare() =>
        As = Arguments[nameof(As)]?.Choice("way to merge", ["Repeats", "Shards"]);

    private protected override void Finish()
    {
        if (Received.Count > 0)
        {
            var merged = As == "Shards" ? Shards.Merge(Received) : MergedFindings.OfRepeats(Received);
            Warn(As == "Shards" ? merged.Warnings : []);
            WriteObject(merged);
        }
        else if (!IsDryRun)
        {
            throw new PerfOpsException("No result came down the pipeline, so there is nothing to merge.");
        }
    }
}
