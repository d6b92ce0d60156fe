namespace PerfOps.Formats.Plans.Requests;

/// <summary>What the user has said about making a plan from requests.</summary>
/// <param name="PlanFolder">Where the plan will be written. The files that it sends are named from there.</param>
internal sealed record ImportOptions(string PlanFolder)
{
    /// <summary>The folder that relative names start from, when they are not in a file.</summary>
    public string CurrentFolder { get; init; } = PlanFolder;

    public bool IncludeWrites { get; init; }

    /// <summary>The path of a file of variables, or the name of one of a .http file's environments.</summary>
    public string? Environment { get; init; }

    /// <summary>
    /// Gives the requests of a PowerShell script as curl commands. It is null where there is no PowerShell to parse
    /// one.
    /// </summary>
    public Func<string, Location, ImportSession, List<ShellCommand>>? SplitPowerShell { get; init; }
}
