using System.Globalization;
using System.Management.Automation;
using PerfOps.History;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that pick results from a history.</summary>
public abstract class HistoryCmdlet : PerfCmdlet
{
    internal const string EntryTypeName = "PerfOps.HistoryEntry";

    private protected HistoryCmdlet() { }

    [Parameter(Mandatory = true, Position = 0), AllowNull, AllowEmptyString]
    public string? Path { get; set; }

    [Parameter(Position = 1), SupportsWildcards]
    public string? Name { get; set; }

    [Parameter, SupportsWildcards]
    public string? Branch { get; set; }

    [Parameter, SupportsWildcards, Alias("Host", "ComputerName")]
    public string? HostName { get; set; }

    [Parameter, Alias("After")]
    public object? Since { get; set; }

    [Parameter]
    public object? Before { get; set; }

    private protected HistoryFolder Folder => new(ResolvePath(Path));

    private protected HistoryFilter Filter =>
        new(Name, Branch, HostName, Moment(nameof(Since)), Moment(nameof(Before)));

    private DateTimeOffset? Moment(string parameter) =>
        Arguments[parameter] is not { } field ? null
        : DateTimeOffset.TryParse(
            field.Text(),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeLocal,
            out var moment
        )
            ? moment
        : throw field.Error("expected a date, such as 2026-03-23 or (Get-Date).AddDays(-30).");
}
