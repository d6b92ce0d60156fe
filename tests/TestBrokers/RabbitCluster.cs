using System.Diagnostics;

namespace TestBrokers;

/// <summary>Three RabbitMQ nodes in one cluster, which is the fewest whose quorum outlives a node.</summary>
/// <param name="prefix">A conda environment that holds it; null for Debian's.</param>
public sealed class RabbitCluster(string prefix = null) : RabbitInstallation(prefix)
{
    private readonly (int Amqp, int Distribution)[] ports =
    [
        .. Enumerable.Range(0, 3).Select(_ => (FreePort(), FreePort())),
    ];

    private readonly Process[] nodes = new Process[3];

    public override string Url => UrlOf(0, 1, 2);

    /// <summary>A URL that names these nodes, in this order.</summary>
    public string UrlOf(params int[] order) =>
        $"amqp://guest:guest@{string.Join(',', order.Select(node => $"127.0.0.1:{ports[node].Amqp}"))}";

    // The first node makes the cookie, and the cluster that the others join.
    public override void Start()
    {
        LaunchPortMapper();
        StartNode(0);
        Parallel.For(1, nodes.Length, StartNode);
    }

    /// <summary>Ends a node at once, with no farewell to its clients or its peers.</summary>
    public void KillNode(int node)
    {
        nodes[node].Kill(entireProcessTree: true);
        nodes[node].WaitForExit();
    }

    private void StartNode(int node)
    {
        var (port, distribution) = ports[node];
        var seed =
            node == 0 ? "" : $$""", {cluster_nodes, {['{{NodeName(ports[0].Amqp)}}', '{{NodeName(port)}}'], disc} }""";
        var configuration = $$"""[{rabbit, [{tcp_listeners, [{"127.0.0.1", {{port}} }]} {{seed}} ]}].""";
        nodes[node] = LaunchNode(port, distribution, configuration, plugins: "");
    }
}
