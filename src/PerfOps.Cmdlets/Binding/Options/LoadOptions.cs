using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that shape a load.</summary>
internal sealed record LoadOptions
{
    public string? Profile { get; init; }

    public Field? Stages { get; init; }

    public double? Rate { get; init; }

    public int? Users { get; init; }

    public TimeSpan? Duration { get; init; }

    public long? Iterations { get; init; }

    public TimeSpan? Pacing { get; init; }

    public string? Arrivals { get; init; }

    public int? MaxInFlight { get; init; }

    public PlanTable ToTable() =>
        new()
        {
            { nameof(Profile), Profile },
            { nameof(Stages), Stages },
            { nameof(Rate), Rate },
            { nameof(Users), Users },
            { nameof(Duration), Duration },
            { nameof(Iterations), Iterations },
            { nameof(Pacing), Pacing },
            { nameof(Arrivals), Arrivals },
            { nameof(MaxInFlight), MaxInFlight },
        };
}
