using PerfOps.Results;

namespace PerfOps.Diagnosis.Causes;

/// <summary>
/// Finds what one series does more of than it did in the baseline. A cause has surely grown, and explains a good part
/// of the slowdown. The same time is never given to two causes.
/// </summary>
/// <param name="slowdownMs">
/// By how much the timed load found it slower; null when only a count or its memory has risen.
/// </param>
internal sealed class CauseFinder(SeriesWork before, SeriesWork after, double? slowdownMs)
{
    private const double MinShare = 0.15;

    // Allocations are sampled, so less than this may be chance.
    private const double MinAddedBytes = 20 * 1024;
    private const double MinByteFactor = 1.5;

    private readonly List<CostChange> changes = CostChange.Between(
        Comparable(before, after),
        Comparable(after, before)
    );

    private readonly HashSet<(string Caller, string Callee)> calls =
    [
        .. from work in (SeriesWork[])[before, after]
        from stack in work.Stacks?.Keys ?? []
        let names = stack.Split(';')
        from call in names.Zip(names.Skip(1))
        select call,
    ];

    /// <summary>The kinds whose rise the comparison has failed, and which are causes whatever time they take.</summary>
    public IReadOnlyCollection<WorkKind> Risen { get; init; } = [];

    private double MinMs => MinShare * slowdownMs ?? double.MaxValue;

    public List<Cause> Find()
    {
        List<(CostChange Change, double Ms)> found =
        [
            .. Outside(WorkKind.Query),
            .. Outside(WorkKind.Call),
            .. Inside(),
            .. Slower(WorkKind.Lock),
        ];
        var scale = Math.Min(1, slowdownMs / found.Sum(one => one.Ms) ?? 1);
        return
        [
            .. found.Select(one =>
                CauseText.Describe(after.Series, one.Change, one.Ms, changes) with
                {
                    ExplainedPercent = slowdownMs is null
                        ? null
                        : Math.Round(100 * scale * one.Ms / slowdownMs.Value, 1),
                }
            ),
        ];
    }

    // What only one side has a source for would all look new.
    private static IEnumerable<Operation> Comparable(SeriesWork own, SeriesWork other) =>
        own.Operations.Where(one =>
            one.Calls is null
                ? other.Stacks is not null
                : own.Traced > 0 == other.Traced > 0 && other.Operations.Any(its => its.Calls is not null)
        );

    /// <summary>The same causes, with their times lowered alike where they exceed what there is to explain.</summary>
    private static List<(CostChange Change, double Ms)> Within(
        double limitMs,
        IEnumerable<(CostChange Change, double Ms)> causes
    )
    {
        var all = causes.ToList();
        var sum = all.Sum(one => one.Ms);
        return sum <= Math.Max(0, limitMs)
            ? all
            : all.ConvertAll(one => (one.Change, one.Ms * Math.Max(0, limitMs) / sum));
    }

    private IEnumerable<CostChange> Of(WorkKind kind) => changes.Where(change => change.Kind == kind);

    private IEnumerable<(CostChange Change, double Ms)> Slower(WorkKind kind) =>
        Of(kind)
            .Where(change => change.IsSurelySlower && change.Name != Operation.Other)
            .Select(change =>
                (
                    change,
                    Ms: change.AddedMs + Neighbours(change).Where(one => one.IsSurelyFaster).Sum(one => one.AddedMs)
                )
            )
            .Where(one => one.Ms >= MinMs);

    /// <summary>
    /// The methods that call this one, or that it calls. One process may inline what another does not, so what a method
    /// gains from a neighbour has only moved.
    /// </summary>
    private IEnumerable<CostChange> Neighbours(CostChange method) =>
        Of(method.Kind)
            .Where(other => calls.Contains((method.Name, other.Name)) || calls.Contains((other.Name, method.Name)));

    // A statement that has replaced another explains only what it costs more.
    private IEnumerable<(CostChange Change, double Ms)> Outside(WorkKind kind)
    {
        bool HasRisen(CostChange change) => change.IsMoreFrequent && Risen.Contains(kind);
        var saved = Of(kind)
            .Where(change => change.Calls.After < change.Calls.Before)
            .Sum(change => Math.Min(0, change.AddedMs));
        var grown = Of(kind)
            .Where(change => HasRisen(change) || (change.IsSurelySlower && change.AddedMs >= MinMs))
            .Select(change => (change, Ms: Math.Max(0, change.AddedMs)))
            .ToList();
        return Within(grown.Sum(one => one.Ms) + saved, grown).Where(one => HasRisen(one.Change) || one.Ms >= MinMs);
    }

    // A profile also sees the time in which a thread drives a query, so its methods explain only what the spans leave.
    private IEnumerable<(CostChange Change, double Ms)> Inside()
    {
        var outside = Of(WorkKind.Query).Concat(Of(WorkKind.Call)).Sum(change => change.AddedMs);
        var room = after.TracedMs - before.TracedMs - outside ?? double.MaxValue;
        var allocations = Allocations();
        var methods = Slower(WorkKind.Method)
            .Where(one => !allocations.Exists(site => IsClearingFor(one.Change, site.Change)));
        var sampled = Within(room, allocations.Concat(methods))
            .FindAll(one =>
                one.Ms >= MinMs || (one.Change.Kind == WorkKind.Allocation && Risen.Contains(WorkKind.Allocation))
            );

        // A span holds its methods and their waits for locks, so it is named only where those say too little.
        var left = room - sampled.Sum(one => one.Ms) - Slower(WorkKind.Lock).Sum(one => one.Ms);
        var isExplained = sampled.Count > 0 && (after.TracedMs is null || left < room / 2);
        var spans = Slower(WorkKind.Span).Where(one => !isExplained && one.Change.Name != Operation.OwnCode);
        return sampled.Concat(Within(left, spans).Where(one => one.Ms >= MinMs));
    }

    private static bool IsClearingFor(CostChange method, CostChange site) =>
        method.Name == site.Name && method.Detail == Operation.Runtime;

    // An allocation costs the collections that it causes, and the time that the runtime takes to hand the memory out.
    private List<(CostChange Change, double Ms)> Allocations() =>
        [
            .. from site in Of(WorkKind.Allocation)
            where
                site.AddedBytes + Neighbours(site).Sum(one => Math.Min(0, one.AddedBytes)) >= MinAddedBytes
                && site.Bytes.After >= MinByteFactor * site.Bytes.Before
                && site.Name != Operation.Other
            let clearing = Of(WorkKind.Method)
                .Where(method => IsClearingFor(method, site))
                .Sum(method => method.AddedMs)
            select (site, Math.Max(0, site.AddedMs + clearing)),
        ];
}
