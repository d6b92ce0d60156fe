using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine.Transcripts;

/// <summary>One request of a transcript, with what its step made of the reply.</summary>
internal sealed class TranscriptEntry(string scenario, string step, Exchange exchange)
{
    public Exchange Exchange => exchange;

    public List<KeyValuePair<string, string>> Extracted { get; } = [];

    /// <summary>PerfOps's own words on why the step failed, or why its wait goes on.</summary>
    public string? Problem { get; set; }

    /// <summary>The text that a check found, which goes with <see cref="Problem"/>.</summary>
    public string? Seen { get; set; }

    public bool HasFailed { get; set; }

    public void Teach(SecretMask mask)
    {
        exchange.Teach(mask);
        mask.Learn(Extracted, Seen);
    }

    public DebugRow ToRow(SecretMask mask)
    {
        const int MaxSeenLength = 200;
        var problem = Seen is null ? Problem : $"{Problem} It was {Excerpts.Start(mask.Text(Seen), MaxSeenLength)}.";
        return new DebugRow
        {
            Scenario = scenario,
            Step = step,
            Method = exchange.Method,
            Uri = mask.Text(exchange.Uri),
            RequestHeaders = Masked(exchange.RequestHeaders, mask),
            RequestBody = mask.Text(exchange.RequestBody),
            Status = exchange.Status,
            ResponseHeaders = Masked(exchange.ResponseHeaders, mask),
            ResponseBody = mask.Text(exchange.ResponseBody),
            Extracted = Masked(Extracted, mask),
            Failure = HasFailed ? problem : null,
            Unmet = HasFailed ? null : problem,
            DurationMs = Math.Round(exchange.Duration?.TotalMilliseconds ?? 0, 3),
        };
    }

    private static NamedValues<string> Masked(List<KeyValuePair<string, string>> values, SecretMask mask) =>
        new(
            values
                .GroupBy(pair => pair.Key, pair => mask.Named(pair.Key, pair.Value), StringComparer.OrdinalIgnoreCase)
                .ToDictionary(name => name.Key, name => string.Join(", ", name), StringComparer.OrdinalIgnoreCase)
        );
}
