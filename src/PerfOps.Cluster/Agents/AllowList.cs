using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Protocols.Http;
using PerfOps.Thresholds;

namespace PerfOps.Cluster.Agents;

/// <summary>The targets that an agent may send load to: hosts by name, with wildcards, each with one port or with any.</summary>
internal sealed partial class AllowList(Field entries)
{
    private readonly List<(string Host, int? Port)> allowed = [.. entries.Items().Select(Read)];

    public bool Permits(string host, int port) =>
        allowed.Exists(entry => (entry.Port ?? port) == port && Rule.Matches(entry.Host, host.Trim('[', ']')));

    /// <summary>Refuses at once what would otherwise fail request by request, and what would lend this machine's identity.</summary>
    public void Check(Plan plan)
    {
        var targets = plan
            .AllSteps.Append(plan.WaitFor)
            .OfType<HttpStep>()
            .Select(step => step.Address.Example ?? step.Address.Base)
            .Append(plan.Connection.OAuth?.TokenUri)
            .OfType<Uri>();
        var problem =
            plan.Connection is { UseDefaultCredentials: true } or { Proxy: not null }
                ? "An agent uses neither its own credentials nor a proxy."
            : targets.FirstOrDefault(uri => !Permits(uri.IdnHost, uri.Port)) is { } stranger
                ? $"{stranger.Scheme}://{stranger.Authority} is not on this agent's allow-list."
            : null;
        _ = problem is null ? 0 : throw new PerfOpsException(problem);
    }

    private static (string, int?) Read(Field entry) =>
        Entry().Match(entry.Text().Trim()) is { Success: true } match
            ? (
                match.Groups["host"].Value.Trim('[', ']'),
                int.TryParse(
                    match.Groups["port"].Value,
                    System.Globalization.CultureInfo.InvariantCulture,
                    out var port
                )
                    ? port
                    : match.Groups["scheme"].Value.ToLowerInvariant() switch
                    {
                        "http" => 80,
                        "https" => 443,
                        _ => null,
                    }
            )
            : throw entry.Error(
                "expected a host such as api.example.com, *.example.com:443 or https://api.example.com, with no path."
            );

    [GeneratedRegex(@"^((?<scheme>[\w+]+)://)?(?<host>\[[0-9A-Fa-f:.]+\]|[\w.*-]+)(:((?<port>[0-9]{1,5})|\*))?/?$")]
    private static partial Regex Entry();
}
