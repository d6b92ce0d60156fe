using System.Diagnostics;
using PerfOps.Engine.Steps;
using PerfOps.EventLoops;
using PerfOps.Results;

namespace PerfOps.Protocols.Http.Connections;

/// <summary>A TCP connection that has just been made, and what that took.</summary>
/// <param name="Stream">A <see cref="LoopStream"/> if it was opened for an event loop.</param>
/// <param name="ConnectedAt">A <see cref="Stopwatch"/> timestamp.</param>
internal sealed record OpenedConnection(Stream Stream, TimingPhase[] Phases, long ConnectedAt)
{
    /// <summary>Moves the work of the handshake that follows to the thread pool.</summary>
    public void BeginHandshake()
    {
        if (Stream is LoopStream stream)
        {
            stream.ResumesOffLoop = true;
        }
    }

    /// <returns>The phases, with that of the handshake.</returns>
    public TimingPhase[] EndHandshake()
    {
        if (Stream is LoopStream stream)
        {
            stream.ResumesOffLoop = false;
        }

        return [.. Phases, new TimingPhase(DistributionNames.Tls, Stopwatch.GetElapsedTime(ConnectedAt))];
    }
}
