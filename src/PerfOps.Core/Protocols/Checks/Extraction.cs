using PerfOps.Conditions;
using PerfOps.Engine.Users;
using PerfOps.Templates;

namespace PerfOps.Protocols.Checks;

/// <summary>A value that later steps use. A step that does not find it has failed.</summary>
internal sealed record Extraction(string Variable, Selector Selector)
{
    /// <summary>Whether some step wants all its matches, and not only the first.</summary>
    public bool KeepsList { get; init; }

    /// <summary>Whether a ForEach goes through its matches, so that finding none is no failure.</summary>
    public bool MayBeEmpty { get; init; }

    /// <summary>Narrows what is selected to one part of it, such as the id in a URL.</summary>
    public PartPattern? Part { get; init; }

    /// <summary>Gives the iteration's variable its value.</summary>
    /// <returns>False when there is none.</returns>
    public bool TryTake(ReplyView reply, Iteration iteration)
    {
        var all = KeepsList ? Selector.All(reply, iteration) : null;
        var first = all is null ? Selector.First(reply, iteration) : all.FirstOrDefault();
        first = Part is null ? first : Part.Find(first, iteration);

        // A form's field may be empty, and must be sent back all the same.
        var isFound = first is not null && (first is not "" || Selector is CssSelector);
        if (!isFound && !MayBeEmpty)
        {
            return false;
        }

        var list = all is null ? null : ListVariables.ToJson(all);
        iteration.Data[Variable] = first ?? list;
        if (list is not null)
        {
            iteration.Data[ListVariables.NameOf(Variable)] = list;
        }

        return true;
    }
}
