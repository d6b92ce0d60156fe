namespace PerfOps.Cluster.Protocol;

internal enum WorkerState
{
    Idle,
    Preparing,
    Ready,
    Running,
    Done,
}
