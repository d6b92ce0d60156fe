using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PerfOps.Tests.Support;

/// <summary>A server program on a free loopback port. A test that lacks the program is skipped.</summary>
internal sealed class ServerProcess : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly int port;
    private Process process;

    private ServerProcess()
    {
        using var probe = Servers.DeadPort(out _);
        port = ((IPEndPoint)probe.LocalEndPoint).Port;
    }

    public string Url => $"http://127.0.0.1:{port}";

    /// <param name="settings">What goes into its server block.</param>
    public static Task<ServerProcess> Nginx(string settings, string listenOptions = "")
    {
        var server = new ServerProcess();
        string[] temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        server.folder.Write(
            "nginx.conf",
            $$"""
            daemon off; master_process off; pid pid;
            events {}
            http {
                access_log off; {{string.Concat(temporary.Select(kind => $"{kind}_temp_path {kind}; "))}}
                server { listen 127.0.0.1:{{server.port}} {{listenOptions}}; {{settings}} }
            }
            """
        );
        return server.Start("nginx", "-p", server.folder.Root, "-c", "nginx.conf", "-e", "error.log");
    }

    /// <param name="handler">A JavaScript function of a request and a response.</param>
    public static Task<ServerProcess> Node(string handler)
    {
        var server = new ServerProcess();
        var script = $"require('http').createServer({handler}).listen({server.port}, '127.0.0.1')";
        return server.Start("node", "-e", script);
    }

    /// <summary>The server in tests/NodeServer, whose packages npm must have installed.</summary>
    public static Task<ServerProcess> NodeServer()
    {
        if (!Directory.Exists(Checkout.Path("tests/NodeServer/node_modules")))
        {
            Assert.Null(Environment.GetEnvironmentVariable("PERFOPS_REQUIRE_SERVERS"));
            Assert.Skip("Run 'npm install' in tests/NodeServer.");
        }

        var server = new ServerProcess();
        return server.Start("node", Checkout.Path("tests/NodeServer/server.js"), $"{server.port}");
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        folder.Dispose();
    }

    private async Task<ServerProcess> Start(string program, params string[] arguments)
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Append("/usr/sbin");
        var path = folders.Select(place => Path.Combine(place, program)).FirstOrDefault(File.Exists);
        if (path is null)
        {
            Dispose();
            Assert.Null(Environment.GetEnvironmentVariable("PERFOPS_REQUIRE_SERVERS"));
            Assert.Skip($"{program} is not installed.");
        }

        process = Process.Start(path, arguments);
        for (var tries = 0; ; tries++)
        {
            try
            {
                using var client = new TcpClient();
                await client.ConnectAsync(IPAddress.Loopback, port);
                return this;
            }
            catch (SocketException) when (tries < 600 && !process.HasExited)
            {
                await Task.Delay(50);
            }
        }
    }
}
