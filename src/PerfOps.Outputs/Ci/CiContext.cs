using PerfOps.Outputs.Web;
using PerfOps.Text;

namespace PerfOps.Outputs.Ci;

/// <summary>What a host works with.</summary>
/// <param name="Log">Writes a line to the job's log, as it is.</param>
/// <param name="Token">Replaces the token in the host's usual variable.</param>
internal sealed record CiContext(
    Func<string, string?> Environment,
    Action<string> Log,
    RetryingHttpClient Web,
    string? Token = null
)
{
    public string? this[string variable] => EnvironmentVariables.Get(variable, Environment);

    /// <summary>Null when this is no CI job that we know.</summary>
    public ICiHost? DetectHost()
    {
        if (IsTrue("GITHUB_ACTIONS"))
        {
            return new GitHubActions(this);
        }

        return IsTrue("TF_BUILD") ? new AzurePipelines(this) : null;
    }

    /// <summary>The page of this job, also on GitLab and Jenkins; null when there is none.</summary>
    public string? RunUrl(ICiHost? host) => host?.RunUrl ?? this["CI_JOB_URL"] ?? this["BUILD_URL"];

    public string Required(string variable) => this[variable] ?? throw new PerfOpsException($"{variable} is not set.");

    private bool IsTrue(string variable) => "true".Equals(this[variable], StringComparison.OrdinalIgnoreCase);
}
