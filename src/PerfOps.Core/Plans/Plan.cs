using PerfOps.Gates;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>A test that is ready to run: read, merged with its parameters and profile, and found sound.</summary>
internal sealed record Plan
{
    public required string Name { get; init; }

    public required LoadShape Load { get; init; }

    public required IReadOnlyList<Scenario> Scenarios { get; init; }

    public required IReadOnlyList<Rule> Thresholds { get; init; }

    public required Secrets Secrets { get; init; }

    public Profile? Profile { get; init; }

    public TimeSpan WarmUp { get; init; }

    public int Repeat { get; init; } = 1;

    public Version HttpVersion { get; init; } = new(1, 1);

    public bool SkipCertificateCheck { get; init; }

    /// <summary>The request that must succeed before the run starts.</summary>
    public RequestStep? WaitFor { get; init; }

    public TimeSpan WaitTimeout { get; init; }

    /// <summary>The origins under load, safe to show.</summary>
    public string Target => string.Join(", ", Scenarios
        .SelectMany(scenario => scenario.Steps)
        .Select(step => step.Uri.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped))
        .Distinct());
}

/// <summary>The steps that one iteration takes, in order.</summary>
internal sealed record Scenario(string Name, double Weight, IReadOnlyList<RequestStep> Steps)
{
    public string SeriesName(RequestStep step) => Steps.Count == 1 ? Name : $"{Name}/{step.Name}";
}

/// <summary>One HTTP request. It holds secrets, so it is no record, whose text form would show them.</summary>
internal sealed class RequestStep
{
    public required string Name { get; init; }

    public required string Method { get; init; }

    public required Uri Uri { get; init; }

    /// <summary>Whether the step names a full URL, and so owes nothing to the base URL.</summary>
    public bool HasOwnOrigin { get; init; }

    public required IReadOnlyDictionary<string, string> Headers { get; init; }

    public byte[]? Body { get; init; }

    /// <summary>The statuses that succeed. When empty, any below 400 does.</summary>
    public IReadOnlyList<int> ExpectStatus { get; init; } = [];

    public required TimeSpan Timeout { get; init; }

    public ThinkTime ThinkTime { get; init; }

    /// <summary>What makes this the same request in another run: no origin, no header and no secret.</summary>
    public required string Identity { get; init; }
}

/// <summary>A pause after a step, drawn evenly from a range.</summary>
internal readonly record struct ThinkTime(TimeSpan Shortest, TimeSpan Longest);
