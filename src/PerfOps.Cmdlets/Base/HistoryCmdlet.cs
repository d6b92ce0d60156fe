using System.Management.Automation;
using PerfOps.History;
using PerfOps.Parameters;

namespace PerfOps.Base;

/// <summary>The parameters of the cmdlets that pick results from a history.</summary>
public abstract class HistoryCmdlet : PerfCmdlet
{
    private protected HistoryCmdlet() { }

    [Parameter(Position = 1), SupportsWildcards]
    public string? Name { get; set; }

    [Parameter, SupportsWildcards]
    public string? Branch { get; set; }

    [Parameter, SupportsWildcards, Alias("Host", "ComputerName")]
    public string? HostName { get; set; }

    [Parameter, Alias("After"), Moment]
    public DateTimeOffset? Since { get; set; }

    [Parameter, Moment]
    public DateTimeOffset? Before { get; set; }

    private protected HistoryFilter Filter => new(Name, Branch, HostName, Since, Before);

    private protected HistoryFolder OpenHistory(string folder)
    {
        Context.Verbose($"Reading the history {folder}.");
        return new HistoryFolder(folder, Context.Warn);
    }
}
