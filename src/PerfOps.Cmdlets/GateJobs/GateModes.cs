using PerfOps.Binding;
using PerfOps.Gates;
using PerfOps.Outputs;
using PerfOps.Parsing;

namespace PerfOps.GateJobs;

/// <summary>Works out a gate's mode from its parameter, its environment and its pull request.</summary>
internal static class GateModes
{
    private const string Variable = "PERFOPS_MODE";
    private const string UsualLabel = "dump-performance";

    /// <summary>
    /// The mode, and what asked for it. Only Auto listens to the environment and to the pull request.
    /// </summary>
    public static (GateMode Mode, string Why) Choose(
        Arguments arguments,
        Publisher publisher,
        bool mayAskHost,
        Action<string> warn
    )
    {
        if (arguments["Mode"]?.Choice<GateMode>("mode") is { } stated and not GateMode.Auto)
        {
            return (stated, "-Mode");
        }

        if (
            publisher.Context[Variable] is { } text
            && new Field(new ScalarNode(new Location(Variable), ScalarKind.Text, text), "").Choice<GateMode>("mode")
                is var asked
                    and not GateMode.Auto
        )
        {
            return (asked, Variable);
        }

        var label = arguments["DumpLabel"]?.Text() ?? UsualLabel;
        try
        {
            var labels =
                mayAskHost && label.Length > 0 && publisher.Host is { IsPullRequest: true } host
                    ? host.LabelsAsync().GetAwaiter().GetResult()
                    : [];
            return (
                labels.Contains(label, StringComparer.OrdinalIgnoreCase) ? GateMode.Dump : GateMode.Auto,
                $"the label {label}"
            );
        }
        catch (PerfOpsException error)
        {
            warn($"The pull request's labels could not be read, so this run checks: {error.Message}");
            return (GateMode.Auto, "");
        }
    }
}
