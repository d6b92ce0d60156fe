using PerfOps.Templates;

namespace PerfOps.Plans;

internal enum OnFailure
{
    /// <summary>The iteration ends, since later steps build on this one.</summary>
    Restart,
    Continue,

    /// <summary>The step is tried again, and ends the iteration if it never succeeds. Every try is counted.</summary>
    Retry,
}

/// <summary>A pause, drawn evenly from a range.</summary>
internal readonly record struct ThinkTime(TimeSpan Shortest, TimeSpan Longest)
{
    public TimeSpan Draw(IScope scope) =>
        Shortest == Longest ? Shortest : Shortest + ((Longest - Shortest) * scope.Random.NextDouble());
}

/// <summary>What every kind of step has.</summary>
/// <param name="Identity">What makes this the same step in another run: no origin, no header and no secret.</param>
internal abstract record Step(string Name, string Identity)
{
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    public ThinkTime ThinkTime { get; init; }

    public OnFailure OnFailure { get; init; }

    public int Retries { get; init; }

    /// <summary>Only the name, since the rest may hold secrets.</summary>
    public sealed override string ToString() => Name;
}

/// <summary>A step that is all think time.</summary>
internal sealed record PauseStep() : Step("pause", "pause");

/// <summary>A script, which only the host that made it can run.</summary>
internal interface IScript
{
    string Text { get; }
}

internal sealed record ScriptStep(string Name, string Identity, IScript Script) : Step(Name, Identity);

internal sealed record RequestStep(string Name, string Identity, string Method, Address Address) : Step(Name, Identity)
{
    public IReadOnlyDictionary<string, Template> Headers { get; init; } = new Dictionary<string, Template>();

    public RequestBody? Body { get; init; }

    /// <summary>The statuses that succeed. When empty, any below 400 does.</summary>
    public IReadOnlyList<int> ExpectStatus { get; init; } = [];

    public IReadOnlyList<Expectation> Expectations { get; init; } = [];

    public IReadOnlyList<Extraction> Extractions { get; init; } = [];

    /// <summary>Whether every request is the same.</summary>
    public bool IsConstant =>
        Address.Url.Constant is not null
        && Body?.IsConstant != false
        && Headers.Values.All(value => value.Constant is not null);
}
