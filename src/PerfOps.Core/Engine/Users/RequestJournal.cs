using System.Collections.Concurrent;
using System.Diagnostics;

namespace PerfOps.Engine.Users;

/// <summary>
/// Lists the requests of a short load, so that what the target did can be matched with them. Thread-safe.
/// </summary>
internal sealed class RequestJournal
{
    private const int MaxEntries = 100_000;

    private readonly ConcurrentQueue<JournalEntry> entries = new();
    private readonly ConcurrentDictionary<string, bool> traces = new();

    /// <summary>Whether each request starts a trace.</summary>
    public bool StartsTraces { get; init; }

    public bool SkipsThinkTime { get; init; } = true;

    public List<JournalEntry> Entries => [.. entries];

    /// <summary>Takes note of a trace before its request is sent, since its spans may come before the reply.</summary>
    public void Expect(string traceId)
    {
        if (entries.Count < MaxEntries)
        {
            traces[traceId] = true;
        }
    }

    public bool Expects(string traceId) => traces.ContainsKey(traceId);

    /// <summary>Adds a request that has just ended.</summary>
    public void Add(string series, TimeSpan sinceSent, TimeSpan duration, string? traceId)
    {
        if (entries.Count < MaxEntries)
        {
            var start = Stopwatch.GetTimestamp() - Ticks(sinceSent);
            entries.Enqueue(new JournalEntry(series, start, start + Ticks(duration), traceId));
        }
    }

    private static long Ticks(TimeSpan time) => (long)(time.TotalSeconds * Stopwatch.Frequency);
}
