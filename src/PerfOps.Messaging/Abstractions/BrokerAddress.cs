using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Messaging.Abstractions;

/// <summary>A broker's URL, which unlike others may name several hosts.</summary>
internal sealed partial record BrokerAddress
{
    private const string HostAndPort = @"(?<host>\[[0-9A-Fa-f:.]+\]|[\w.-]+)(?<port>(:[0-9]{1,5})?)";

    public required string Scheme { get; init; }

    public required bool IsSecure { get; init; }

    /// <summary>The hosts as they were written, with their ports.</summary>
    public required string Authority { get; init; }

    public required IReadOnlyList<BrokerHost> Hosts { get; init; }

    /// <summary>The name of the first host.</summary>
    public string Host => Hosts[0].Name;

    /// <summary>Without its first slash.</summary>
    public required string Path { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }

    public static BrokerAddress? Parse(string url, int usualPort, bool isSecure)
    {
        var match = Shape().Match(url.Trim());
        string? Part(string name) =>
            match.Groups[name].Success ? Uri.UnescapeDataString(match.Groups[name].Value) : null;

        BrokerHost Read(Capture name, Capture port) =>
            new(
                name.Value.Trim('[', ']'),
                port.Length == 0 ? usualPort : int.Parse(port.ValueSpan[1..], CultureInfo.InvariantCulture)
            );

        List<BrokerHost> hosts = [.. match.Groups["host"].Captures.Zip(match.Groups["port"].Captures, Read).Distinct()];
        if (!match.Success || hosts.Exists(host => host.Port > ushort.MaxValue))
        {
            return null;
        }

        return new BrokerAddress
        {
            Scheme = Part("scheme")!.ToLowerInvariant(),
            IsSecure = isSecure,
            Authority = Part("authority")!,
            Hosts = hosts,
            Path = Part("path") ?? "",
            User = Part("user"),
            Password = Part("password"),
        };
    }

    /// <summary>Safe to show.</summary>
    public override string ToString() => $"{Scheme}://{Authority}";

    [GeneratedRegex(
        @"^(?<scheme>[\w+]+)://((?<user>[^:/@]*)(:(?<password>[^/]*))?@)?"
            + $"(?<authority>{HostAndPort}(,{HostAndPort})*)(/(?<path>[^?#@]*))?$"
    )]
    private static partial Regex Shape();
}
