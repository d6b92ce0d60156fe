using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that say what a request or a message holds.</summary>
internal sealed record ContentOptions
{
    public Field? Headers { get; init; }

    public Field? Body { get; init; }

    public Field? Json { get; init; }

    public Field? File { get; init; }

    public Field? Size { get; init; }

    public int? RandomJson { get; init; }

    public string? ContentType { get; init; }

    public PlanTable ToTable() =>
        new()
        {
            { nameof(Headers), Headers },
            { nameof(Body), Body },
            { nameof(Json), Json },
            { nameof(File), File },
            { nameof(Size), Size },
            { nameof(RandomJson), RandomJson },
            { nameof(ContentType), ContentType },
        };
}
