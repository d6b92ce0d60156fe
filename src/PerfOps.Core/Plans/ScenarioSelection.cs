using System.Text.Json;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Says that only some of a plan's scenarios run, and what the rest of the plan holds.</summary>
/// <param name="Chosen">The scenarios' names, in the order of the plan.</param>
/// <param name="AllSeries">Those of the whole plan, which a tolerance file is written for.</param>
internal sealed record ScenarioSelection(
    IReadOnlyList<string> Chosen,
    IReadOnlyList<string> LeftOut,
    IReadOnlyList<(string Name, JsonElement? Parameters)> AllSeries
)
{
    private const int MaxShown = 3;

    /// <summary>Equal for the same scenarios, whatever their order and the patterns that chose them.</summary>
    public string Identity => string.Join(", ", Chosen.Order(StringComparer.Ordinal));

    /// <summary>A name of its own keeps a part from being taken for the whole, wherever results are listed.</summary>
    public string NameOfPart(string plan) => $"{plan} (only {Excerpts.List(Chosen, MaxShown, name => name)})";
}
