using System.Globalization;

namespace TestBrokers;

/// <summary>For the tests and benchmarks that are written in PowerShell.</summary>
internal static class Program
{
    private static async Task Main(string[] args)
    {
        if (args is ["bare", var url, var duration])
        {
            Console.WriteLine(await BareLoop.RunAsync(url, TimeSpan.Parse(duration, CultureInfo.InvariantCulture)));
            return;
        }

        // Starts a broker, prints its URL, restarts it when told to, and stops it when the input ends.
        using var broker = args is ["sshd", var pwsh] ? new SshServer(pwsh) : TestBroker.Create(args[0]);
        broker.Start();
        Console.WriteLine(broker.Url);
        Console.WriteLine((broker as RabbitServer)?.ManagementUrl);
        while (await Console.In.ReadLineAsync() is "restart")
        {
            broker.Kill();
            broker.Start();
        }
    }
}
