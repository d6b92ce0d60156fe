namespace PerfOps.Cluster.Protocol;

/// <summary>The way to one worker. It is all that differs between a session, an agent and this machine.</summary>
internal interface IWorkerChannel : IDisposable
{
    string Name { get; }

    string? Group { get; }

    /// <summary>Why no more will come over it, where the transport can tell; otherwise null.</summary>
    Exception? Failure { get; }

    /// <summary>Gets each status, on any thread.</summary>
    Action<WorkerStatus> Listener { set; }

    /// <summary>Returns at once, and may lose the command.</summary>
    void Send(WorkerCommand command);
}
