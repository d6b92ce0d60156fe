using PerfOps.Results;

namespace PerfOps.Reports.Publishing;

/// <summary>A CI system. A method that cannot do its job throws a <see cref="PerfOpsException"/> that says why.</summary>
internal interface ICiHost
{
    string Name { get; }

    bool IsPullRequest { get; }

    /// <summary>Tells this job from the others that comment on the same pull request.</summary>
    string JobName { get; }

    /// <summary>The page of this run, if it is known.</summary>
    string? RunUrl { get; }

    /// <param name="render">Gives Markdown of at most so many bytes.</param>
    void WriteSummary(Func<int, string> render);

    /// <param name="text">One line with no log command in it.</param>
    void Annotate(Verdict severity, string text);

    /// <param name="value">One line with no log command in it.</param>
    void SetOutput(string name, string value);

    /// <summary>Replaces the comment that starts with the marker, or else adds one.</summary>
    Task CommentAsync(string marker, string body, bool hasFailed);

    Task<IReadOnlyList<string>> LabelsAsync();
}

/// <summary>What a host works with.</summary>
/// <param name="Log">Writes a line to the job's log, as it is.</param>
/// <param name="Token">Replaces the token in the host's usual variable.</param>
internal sealed record CiContext(
    Func<string, string?> Environment,
    Action<string> Log,
    WebCaller Web,
    string? Token = null
)
{
    public string? this[string variable] => Environment(variable) is { Length: > 0 } value ? value : null;

    /// <summary>Null when this is no CI job that we know.</summary>
    public ICiHost? DetectHost() =>
        IsTrue("GITHUB_ACTIONS") ? new GitHubActions(this)
        : IsTrue("TF_BUILD") ? new AzurePipelines(this)
        : null;

    public string Required(string variable) => this[variable] ?? throw new PerfOpsException($"{variable} is not set.");

    private bool IsTrue(string variable) => "true".Equals(this[variable], StringComparison.OrdinalIgnoreCase);
}
