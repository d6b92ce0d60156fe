using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace PerfOps.Demo;

/// <summary>A small HTTP/1.1 service on loopback, to try PerfOps on. It runs until it is stopped.</summary>
public sealed class DemoServer : IDisposable
{
    private readonly TcpListener listener;
    private readonly CancellationTokenSource stopping = new();
    private readonly DemoEndpoints endpoints = new();

    internal DemoServer(int port)
    {
        listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new PerfOpsException(
                $"Cannot listen on port {port}: {error.Message}. Leave out -Port for a free one.",
                error
            );
        }

        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = Task.Run(AcceptAll);
    }

    /// <summary>The base URL, with no slash at the end.</summary>
    public string Uri => string.Create(CultureInfo.InvariantCulture, $"http://127.0.0.1:{Port}");

    public int Port { get; }

    /// <summary>Milliseconds added to every answer. It may be changed while the server runs.</summary>
    public double DelayMs
    {
        get => endpoints.DelayMs;
        set
        {
            if (value is not (>= 0 and <= DemoEndpoints.MaxDelayMs))
            {
                throw new ArgumentOutOfRangeException(nameof(value), "DelayMs must be from 0 to 3,600,000.");
            }

            endpoints.DelayMs = value;
        }
    }

    public long RequestCount => endpoints.RequestCount;

    public bool IsRunning => !stopping.IsCancellationRequested;

    public void Stop()
    {
        stopping.Cancel();
        listener.Dispose();
    }

    public void Dispose() => Stop();

    public override string ToString() => Uri;

    private async Task AcceptAll()
    {
        while (IsRunning)
        {
            try
            {
                var socket = await listener.AcceptSocketAsync(stopping.Token);
                _ = Task.Run(() => DemoConnection.Serve(socket, endpoints, stopping.Token));
            }
            catch (Exception error)
                when (error is SocketException or OperationCanceledException or InvalidOperationException)
            {
                // Either the server has stopped, or it is out of handles and must wait for some to close.
                await Task.Delay(10);
            }
        }
    }
}
