using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that say how to reach a target, and who connects.</summary>
internal sealed record ConnectionOptions
{
    public Field? Auth { get; init; }

    /// <summary>A short form of Auth, as Invoke-WebRequest has it.</summary>
    public Field? Token { get; init; }

    /// <summary>Another short form of Auth.</summary>
    public Field? Credential { get; init; }

    public bool? UseDefaultCredentials { get; init; }

    public Field? Certificate { get; init; }

    public Field? CaFile { get; init; }

    public bool? SkipCertificateCheck { get; init; }

    public bool? Traceparent { get; init; }

    public string? Proxy { get; init; }

    public string? HttpVersion { get; init; }

    public string? Engine { get; init; }

    public PlanTable ToTable() =>
        new()
        {
            { nameof(Auth), AuthTable() },
            { nameof(UseDefaultCredentials), UseDefaultCredentials },
            { nameof(Certificate), Certificate },
            { nameof(CaFile), CaFile },
            { nameof(SkipCertificateCheck), SkipCertificateCheck },
            { nameof(Traceparent), Traceparent },
            { nameof(Proxy), Proxy },
            { nameof(HttpVersion), HttpVersion },
            { nameof(Engine), Engine },
        };

    private DataNode? AuthTable()
    {
        var given = new PlanTable
        {
            { nameof(Auth), Auth },
            { nameof(Token), Token },
            { nameof(Credential), Credential },
        };
        return given.ToFields(default).OneOf(nameof(Auth), nameof(Token), nameof(Credential)) switch
        {
            (nameof(Token), var token) => new PlanTable { { "Bearer", token } }.ToNode(token.At),
            var other => other?.Value.Node,
        };
    }
}
