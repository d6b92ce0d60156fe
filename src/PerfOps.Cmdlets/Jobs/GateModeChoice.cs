using PerfOps.Binding.Options;
using PerfOps.Gates;
using PerfOps.Outputs;
using PerfOps.Outputs.Ci;
using PerfOps.Parsing;

namespace PerfOps.Jobs;

/// <summary>A gate's mode, and what chose it: its parameter, its environment, or a label on its pull request.</summary>
/// <param name="Source">Names what chose it, for messages.</param>
internal sealed record GateModeChoice(GateMode Mode, string Source)
{
    private const string Parameter = "-Mode";
    private const string Variable = "PERFOPS_MODE";
    private const string DefaultLabel = "dump-performance";

    private static readonly GateModeChoice Default = new(GateMode.Auto, "the default");

    public bool IsFromParameter => Source == Parameter;

    /// <summary>Only Auto listens to the environment and to the pull request.</summary>
    /// <param name="mayAskHost">Whether the CI host may be asked for the pull request's labels.</param>
    public static GateModeChoice Make(GateOptions options, Publisher publisher, bool mayAskHost, Action<string> warn)
    {
        if (options.Mode?.Choice<GateMode>("mode") is { } stated and not GateMode.Auto)
        {
            return new GateModeChoice(stated, Parameter);
        }

        if (publisher.Context[Variable] is { } text)
        {
            var variable = new Field(new ScalarNode(new Location(Variable), ScalarKind.Text, text), "");
            var asked = variable.Choice<GateMode>("mode");
            if (asked != GateMode.Auto)
            {
                return new GateModeChoice(asked, Variable);
            }
        }

        var label = options.DumpLabel ?? DefaultLabel;
        if (mayAskHost && label.Length > 0 && HasLabel(publisher.Host, label, warn))
        {
            return new GateModeChoice(GateMode.Dump, $"the label {label}");
        }

        return Default;
    }

    private static bool HasLabel(ICiHost? host, string label, Action<string> warn)
    {
        if (host is not { IsPullRequest: true })
        {
            return false;
        }

        try
        {
            return host.LabelsAsync().GetAwaiter().GetResult().Contains(label, StringComparer.OrdinalIgnoreCase);
        }
        catch (PerfOpsException error)
        {
            warn($"The pull request's labels could not be read, so this run checks: {error.Message}");
            return false;
        }
    }
}
