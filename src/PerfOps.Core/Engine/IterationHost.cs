using PerfOps.Engine.Recording;
using PerfOps.Engine.Timing;
using PerfOps.EventLoops;

namespace PerfOps.Engine;

/// <summary>What a driver gives the iterations that it runs.</summary>
/// <param name="Loop">Null on the thread pool.</param>
internal sealed record IterationHost(IStepTimers Timers, IIterationRecorder Recorder, EventLoop? Loop = null);
