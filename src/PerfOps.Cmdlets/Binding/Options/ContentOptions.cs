using System.Collections;
using System.Management.Automation;
using PerfOps.Messaging.Plans;
using PerfOps.Parameters;
using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that say what a request or a message holds.</summary>
internal sealed record ContentOptions : ParameterGroup
{
    [Parameter, Alias("Headers"), PlanData(typeof(IDictionary)), PlanKey("Headers")]
    public Field? Header { get; init; }

    [Parameter, ArgumentType(typeof(object))]
    public Field? Body { get; init; }

    [Parameter, ArgumentType(typeof(object))]
    public Field? Json { get; init; }

    [Parameter, PlanData(typeof(string)), NamesFile]
    public Field? File { get; init; }

    [Parameter, PlanData(typeof(string))]
    public Field? Size { get; init; }

    [Parameter, WholeNumber<int>(1, PayloadReader.MaxRandomFields)]
    public int? RandomJson { get; init; }

    [Parameter]
    public string? ContentType { get; init; }
}
