using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Engine.Transcripts;

/// <summary>Every request and reply of a run that is being debugged, in which one step runs at a time.</summary>
internal sealed class Transcript
{
    public const int MaxEntries = 1000;

    private readonly List<TranscriptEntry> entries = [];
    private Dictionary<string, object?> variablesBefore = [];
    private TranscriptEntry? latestOfTry;
    private string step = "";

    /// <summary>The name under which the next requests are listed.</summary>
    public string Scenario { get; set; } = "";

    /// <summary>Whether there were more requests than it keeps.</summary>
    public bool IsCut { get; private set; }

    /// <summary>A sentence for each step that its If left out.</summary>
    public HashSet<string> LeftOut { get; } = [];

    public void BeginTry(string stepName, Dictionary<string, object?> variables)
    {
        step = stepName;
        latestOfTry = null;
        variablesBefore = new(variables, variables.Comparer);
    }

    /// <summary>Adds a request that is about to be sent. Its protocol fills in the reply as that comes.</summary>
    public Exchange Add(Exchange exchange)
    {
        latestOfTry = new TranscriptEntry(Scenario, step, exchange.Knowing(variablesBefore));
        IsCut = entries.Count == MaxEntries;
        if (!IsCut)
        {
            entries.Add(latestOfTry);
        }

        return exchange;
    }

    /// <returns>The entry of the try's last request, to which its outcome belongs.</returns>
    public TranscriptEntry EndTry(Dictionary<string, object?> variables)
    {
        if (latestOfTry is null)
        {
            Add(new Exchange());
        }

        var changed = variables.Where(pair =>
            pair.Value is not null && !ReferenceEquals(pair.Value, variablesBefore.GetValueOrDefault(pair.Key))
        );
        latestOfTry!.Extracted.AddRange(
            changed.Select(pair => KeyValuePair.Create(pair.Key, Escapes.None(pair.Value!)))
        );
        return latestOfTry;
    }

    /// <summary>A value that any request shows to be a secret is masked in all of them, the earlier ones too.</summary>
    public List<DebugRow> ToRows(Secrets known)
    {
        var mask = new SecretMask(known);
        entries.ForEach(entry => entry.Teach(mask));
        return entries.ConvertAll(entry => entry.ToRow(mask));
    }
}
