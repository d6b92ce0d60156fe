using PerfOps.Parsing;

namespace PerfOps.Conditions;

/// <summary>What the replies of one protocol have, so that a condition on anything else is refused.</summary>
/// <param name="Noun">Completes the sentence "... has no status".</param>
/// <param name="Parts">Null when there is no reply at all.</param>
internal sealed record ReplyKind(string Noun, IReadOnlyList<PartSelector>? Parts, bool HasHeaders)
{
    /// <summary>For the reply of whichever step came before.</summary>
    public static readonly ReplyKind Any = new("a reply", PartSelector.Known, HasHeaders: true) { HasCookies = true };

    public bool HasCookies { get; init; }

    /// <summary>Checks a status that a condition names, and gives it as replies do; null to take any.</summary>
    public Func<Field, string>? ReadStatus { get; init; }

    /// <summary>Refuses a place that these replies do not have.</summary>
    public Selector Require(Selector selector, Field field)
    {
        var lacked = selector switch
        {
            { ReadsReply: true } when Parts is null => "reply. Name a variable, as in '{{state}} == done'",
            PartSelector part when !Parts!.Contains(part) => part.Name,
            HeaderSelector when !HasHeaders => "headers",
            CookieSelector when !HasCookies => "cookies",
            _ => null,
        };
        return lacked is null ? selector : throw field.Error($"{Noun} has no {lacked}.");
    }
}
