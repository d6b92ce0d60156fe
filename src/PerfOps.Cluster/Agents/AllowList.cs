using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Thresholds;

namespace PerfOps.Cluster.Agents;

/// <summary>
/// The targets that an agent may send load to: hosts by name, with wildcards, each with one port or with any.
/// </summary>
internal sealed partial class AllowList(Field entries)
{
    private readonly List<(string Host, int? Port)> allowed = [.. entries.Items().Select(Read)];

    public bool Permits(string host, int port) =>
        allowed.Exists(entry => (entry.Port ?? port) == port && Rule.Matches(entry.Host, host.Trim('[', ']')));

    /// <summary>
    /// Refuses at once what would otherwise fail request by request, and what would lend this machine's identity.
    /// </summary>
    public void Check(Plan plan)
    {
        if (plan.Connection.UseDefaultCredentials || plan.Connection.Proxy is not null)
        {
            throw new PerfOpsException("An agent uses neither its own credentials nor a proxy.");
        }

        var addresses = plan
            .AllSteps.Append(plan.WaitFor)
            .Select(step => step?.KnownAddress)
            .Append(plan.Connection.OAuth?.TokenUri)
            .OfType<Uri>();
        if (addresses.FirstOrDefault(uri => !Permits(uri.IdnHost, uri.Port)) is { } refused)
        {
            throw new PerfOpsException($"{refused.Scheme}://{refused.Authority} is not on this agent's allow-list.");
        }
    }

    private static (string, int?) Read(Field entry)
    {
        if (Entry().Match(entry.Text().Trim()) is not { Success: true } match)
        {
            throw entry.Error(
                "expected a host such as api.example.com, *.example.com:443 or https://api.example.com, with no path."
            );
        }

        return (
            match.Groups["host"].Value.Trim('[', ']'),
            int.TryParse(match.Groups["port"].Value, System.Globalization.CultureInfo.InvariantCulture, out var port)
                ? port
                : match.Groups["scheme"].Value.ToLowerInvariant() switch
                {
                    "http" => 80,
                    "https" => 443,
                    _ => null,
                }
        );
    }

    [GeneratedRegex(@"^((?<scheme>[\w+]+)://)?(?<host>\[[0-9A-Fa-f:.]+\]|[\w.*-]+)(:((?<port>[0-9]{1,5})|\*))?/?$")]
    private static partial Regex Entry();
}
