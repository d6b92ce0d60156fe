using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>A Windows performance counter by its English path, and the name that rules know it by.</summary>
internal sealed partial record WindowsCounter(string Name, string Path)
{
    private static readonly WindowsCounter[] Machine =
    [
        new("cpu", @"\Processor(_Total)\% Processor Time"),
        new("commit_percent", @"\Memory\% Committed Bytes In Use"),
        new(NetworkMetrics.Received, @"\Network Interface(*)\Bytes Received/sec"),
        new(NetworkMetrics.Sent, @"\Network Interface(*)\Bytes Sent/sec"),
    ];

    private static readonly Dictionary<string, WindowsCounter[]> Sets = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Machine"] = Machine,
        ["IIS"] =
        [
            .. Machine,
            new("iis_connections", @"\Web Service(_Total)\Current Connections"),
            new("iis_requests", @"\Web Service(_Total)\Total Method Requests/sec"),
            new("iis_sent", @"\Web Service(_Total)\Bytes Sent/sec"),
        ],
        ["ASP.NET"] =
        [
            .. Machine,
            new("aspnet_current", @"\ASP.NET\Requests Current"),
            new("aspnet_queued", @"\ASP.NET\Requests Queued"),
            new("aspnet_rejected", @"\ASP.NET\Requests Rejected"),
            new("aspnet_restarts", @"\ASP.NET\Application Restarts"),
            new("aspnet_errors", @"\ASP.NET Applications(__Total__)\Errors Total/Sec"),
        ],
    };

    public string Unit =>
        Path[(Path.LastIndexOf('\\') + 1)..] switch
        {
            _ when NetworkMetrics.Includes(Name) => Units.BytesPerSecond,
            ['%', ..] => Units.Percent,
            var name when name.EndsWith("/sec", StringComparison.OrdinalIgnoreCase) => Units.PerSecond,
            var name when name.EndsWith(" Bytes", StringComparison.OrdinalIgnoreCase) => Units.Bytes,
            _ => Units.Count,
        };

    /// <summary>The counters of a ready-made set, or the one of a path.</summary>
    public static WindowsCounter[] Read(Field field)
    {
        var text = field.Text().Trim();
        if (Sets.TryGetValue(text, out var set))
        {
            return set;
        }

        if (!PathShape().IsMatch(text))
        {
            throw field.Error(
                @"give Machine, IIS, ASP.NET, or the English path of one counter, such as \Memory\Available Bytes. "
                    + "A wildcard does not go; another machine is named in ComputerName."
            );
        }

        return [new(CustomMetrics.Normalise(text.Replace('_', ' ')).Trim('_'), text)];
    }

    [GeneratedRegex(@"^\\[^\\*][^*]*\\[^\\*]+\z")]
    private static partial Regex PathShape();
}
