namespace PerfOps.Cluster.Protocol;

/// <summary>The way to one worker. It is all that differs between a session, an agent and this machine.</summary>
internal interface IWorkerChannel : IDisposable
{
    string Name { get; }

    string? Group { get; }

    /// <summary>Why no more will come over it, where a link can tell; otherwise null.</summary>
    string? Broken { get; }

    /// <summary>Gets each report, on any thread.</summary>
    Action<WorkerStatus> Listener { set; }

    /// <summary>Returns at once, and may lose the order.</summary>
    void Send(WorkerCommand command);
}
