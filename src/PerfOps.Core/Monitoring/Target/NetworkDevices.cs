using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Monitoring.Target;

/// <summary>The network interfaces of a Linux host that count as its traffic.</summary>
internal static partial class NetworkDevices
{
    /// <summary>
    /// Loopback carries nothing to the network. Bridges, bonds, tunnels and VLANs repeat what a real interface counts.
    /// </summary>
    public const string LeftOut =
        "lo[0-9]*|(veth|docker|br|virbr|vmbr|vnet|tap|tun|wg|cni|cali|cilium|flannel|lxc|bond|team|vlan|vxlan|ifb).*"
        + "|.*[.].*";

    /// <summary>The bytes so far, of all interfaces together; null when there is no such interface.</summary>
    /// <param name="table">The text of <c>/proc/net/dev</c>.</param>
    public static (double Received, double Sent)? Totals(string table)
    {
        var devices = Row().Matches(table).Where(row => !IsLeftOut().IsMatch(row.Groups["name"].Value)).ToList();
        double Sum(string column) =>
            devices.Sum(row => double.Parse(row.Groups[column].Value, CultureInfo.InvariantCulture));

        return devices.Count == 0 ? null : (Sum("received"), Sum("sent"));
    }

    [GeneratedRegex($"^({LeftOut})$")]
    private static partial Regex IsLeftOut();

    [GeneratedRegex(@"^ *(?<name>\S+): *(?<received>[0-9]+)( +[0-9]+){7} +(?<sent>[0-9]+)", RegexOptions.Multiline)]
    private static partial Regex Row();
}
