using PerfOps.Load;

namespace PerfOps.Cluster;

/// <summary>The way to one worker. It is all that differs between a session, an agent and this machine.</summary>
internal interface IHostLink : IDisposable
{
    string Name { get; }

    string? Group { get; }

    /// <summary>Why no more will come over it, where a link can tell; otherwise null.</summary>
    string? Broken { get; }

    /// <summary>Gets each report, on any thread.</summary>
    Action<Report> Listener { set; }

    /// <summary>Returns at once, and may lose the order.</summary>
    void Send(Order order);
}

/// <summary>The coordinator's own worker.</summary>
internal sealed class LocalLink(ParcelReader read, IScheduler scheduler) : IHostLink
{
    public const string GroupName = "Coordinator";

    private readonly Worker worker = new(read, scheduler);

    public string Name => Environment.MachineName;

    public string Group => GroupName;

    public string? Broken => null;

    public Action<Report> Listener { private get; set; } = _ => { };

    public void Send(Order order) => Listener(worker.Answer(order));

    public void Dispose() => worker.Dispose();
}
