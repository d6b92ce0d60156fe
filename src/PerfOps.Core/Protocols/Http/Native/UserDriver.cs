using PerfOps.Engine.Executors;
using PerfOps.Plans;

namespace PerfOps.Protocols.Http.Native;

internal sealed class UserDriver : Driver
{
    private readonly PriorityQueue<Visitor, TimeSpan> waiting = new();
    private readonly TimeSpan pacing;
    private readonly long most;

    public UserDriver(LoadShape load)
        : base(load.Duration)
    {
        var schedule = new UserSchedule(load);
        pacing = load.Pacing;
        most = schedule.Users.Count == 0 ? 0 : schedule.Iterations ?? long.MaxValue;
        foreach (
            var user in schedule
                .Users.Select(number => new Visitor(number + 1, schedule.ActiveIntervals(number).GetEnumerator()))
                .Where(user => user.Shifts.MoveNext())
        )
        {
            Plan(user, TimeSpan.Zero);
        }
    }

    public override TimeSpan Advance(EventLoop loop, TimeSpan now)
    {
        // A user whose request fails at once is due again at once, and must not keep the loop here.
        for (
            var turns = waiting.Count;
            turns > 0 && Begun < most && waiting.TryPeek(out _, out var next) && next <= now;
            turns--
        )
        {
            Begun++;
            LastStart = now;
            loop.Send(waiting.Dequeue(), due: null);
        }

        return Begun == most ? Close(now)
            : waiting.TryPeek(out _, out var first) ? first
            : now >= End ? Close(now)
            : End;
    }

    public override void Release(Visitor? user, TimeSpan now) =>
        Plan(user!, user!.Planned + pacing > now ? user.Planned + pacing : now);

    private void Plan(Visitor user, TimeSpan earliest)
    {
        do
        {
            var interval = user.Shifts.Current;
            if ((user.Planned = earliest > interval.First ? earliest : interval.First) < interval.End)
            {
                waiting.Enqueue(user, user.Planned);
                return;
            }
        } while (user.Shifts.MoveNext());
    }
}
