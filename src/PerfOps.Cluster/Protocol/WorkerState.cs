namespace PerfOps.Cluster.Protocol;

/// <summary>How far a worker is with its run.</summary>
internal enum WorkerState
{
    Idle,
    Preparing,
    Ready,
    Running,
    Done,
}
