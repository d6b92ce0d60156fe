using System.Management.Automation;
using PerfOps.Parameters;
using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>A gate's own parameters: what it judges by, and what it writes.</summary>
internal sealed record GateOptions : ParameterGroup
{
    [Parameter(Position = 1), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string?[] Rule { get; init; } = [];

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public Field? Mode { get; init; }

    [Parameter]
    public string? DumpLabel { get; init; }

    /// <summary>A git ref, whose merge base with the working tree takes the place of a stored baseline.</summary>
    [Parameter]
    public Field? Against { get; init; }

    [Parameter]
    public string? Baseline { get; init; }

    [Parameter]
    public string? History { get; init; }

    [Parameter]
    public string?[] Report { get; init; } = [];

    [Parameter]
    public string?[] Note { get; init; } = [];

    public HistoryBaselineOptions FromHistory { get; init; } = new();

    public ToleranceOptions Tolerance { get; init; } = new();

    public PublishOptions Publishing { get; init; } = new();

    /// <summary>Whether a result that failed is recorded as the baseline all the same.</summary>
    public bool Force { get; init; }
}
