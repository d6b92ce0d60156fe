using PerfOps.Engine;
using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Protocols.Http.Native;

internal sealed class ArrivalDriver(LoadShape load, CompiledScenario scenario, RunContext run, Random random)
    : Driver(new ArrivalSchedule(load).End)
{
    private const int MostAtOnce = 256;

    private readonly IEnumerator<TimeSpan> arrivals = new ArrivalSchedule(load).Times(random).GetEnumerator();
    private readonly int mostInFlight = (int)Math.Max(1, load.Segment.SizeOf(load.MaxInFlight));
    private TimeSpan? next;

    public override TimeSpan Advance(EventLoop loop, TimeSpan now)
    {
        for (
            var turns = 0;
            (next ??= arrivals.MoveNext() ? arrivals.Current : null) is { } due;
            (next, Begun) = (null, Begun + 1)
        )
        {
            End = due > End ? due : End;
            if (due > now || ++turns > MostAtOnce)
            {
                return due;
            }

            var isFull = loop.InFlight >= mostInFlight;
            if (isFull)
            {
                run.Recorder.NoteFull(load.MaxInFlight);
            }

            if (now - due > OpenModel.Patience)
            {
                run.Recorder.Drop(scenario);
            }
            else if (isFull)
            {
                return due + OpenModel.Patience + TimeSpan.FromMilliseconds(1);
            }
            else
            {
                loop.Send(null, due);
            }
        }

        return now >= End ? Close(now) : End;
    }

    public override TimeSpan Close(TimeSpan now)
    {
        if (now < End)
        {
            End = now;
        }

        return base.Close(now);
    }
}
