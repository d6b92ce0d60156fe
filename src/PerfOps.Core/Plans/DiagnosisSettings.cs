using PerfOps.Results;

namespace PerfOps.Plans;

/// <summary>What a plan wants to know about the work of its target, beyond how long that took.</summary>
internal sealed record DiagnosisSettings
{
    /// <summary>The key Explain: true to trace and profile, and false never to.</summary>
    public bool? Explain { get; init; }

    /// <summary>Whether something goes by the counts of queries or calls.</summary>
    public bool NamesCounts { get; init; }

    public bool NamesAllocation { get; init; }

    /// <summary>Whether it is one of two versions, which are counted unasked, and profiled when they differ.</summary>
    public bool IsVersion { get; init; }

    /// <summary>Where on loopback a target that is already running sends its spans.</summary>
    public int? Port { get; init; }

    /// <summary>The full path of the file to which a collector writes spans.</summary>
    public string? TracesFile { get; init; }

    /// <summary>
    /// The profile that the service writes by the time that it has stopped, from the service's folder.
    /// </summary>
    public string? ProfileFile { get; init; }

    /// <summary>Whether the user wants to be told when there is nothing to learn from.</summary>
    public bool IsAsked => Explain == true || NamesCounts || NamesAllocation;

    public bool IsOn => Explain != false && (IsAsked || IsVersion);

    /// <summary>Whether it is profiled whatever its verdict.</summary>
    public bool Profiles => Explain == true || NamesAllocation;

    public bool HasOwnSource => Port is not null || TracesFile is not null;

    /// <summary>Collects what some rules, or names of metrics, go by.</summary>
    public DiagnosisSettings For(IReadOnlyCollection<string> texts) =>
        this with
        {
            NamesCounts = NamesCounts || texts.Any(WorkMetrics.NamesCount),
            NamesAllocation = NamesAllocation || texts.Any(WorkMetrics.NamesAllocation),
        };
}
