namespace PerfOps.Messaging.Abstractions;

/// <summary>One of the hosts that a broker's URL names.</summary>
internal sealed record BrokerHost(string Name, int Port)
{
    public override string ToString() =>
        FormattableString.Invariant($"{(Name.Contains(':') ? $"[{Name}]" : Name)}:{Port}");
}
