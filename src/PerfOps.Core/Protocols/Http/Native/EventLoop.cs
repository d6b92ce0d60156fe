using PerfOps.Engine;
using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// One thread's loop: it advances an executor, sends what that launches, and serves the sockets that are ready. A
/// request that succeeds on an open connection allocates nothing and takes no lock.
/// </summary>
internal sealed class EventLoop : IIterationLauncher, IDisposable
{
    // This often, the loop times out requests and hands its samples to the recorder.
    private static readonly TimeSpan HousekeepingInterval = TimeSpan.FromMilliseconds(20);

    private readonly EpollPoller poller = new();
    private readonly Dictionary<int, NativeUser> users = [];
    private readonly Queue<(NativeUser User, StepSample? Sample)> redirected = new();
    private readonly IExecutor executor;
    private readonly CompiledScenario scenario;
    private readonly RunContext run;
    private readonly bool usersKeepCookies;
    private readonly NativeClient client;
    private readonly RedirectFallback fallback;
    private readonly SampleBatch batch;

    public EventLoop(NativeTarget target, IExecutor executor, LoadGroup group, RunContext run)
    {
        this.executor = executor;
        this.run = run;
        scenario = group.Scenarios[0];
        usersKeepCookies = group.Load.Model == LoadModel.Closed;
        client = new NativeClient(target, scenario.Measured[0].Definition, poller, run.Clock, OnRequestEnded);
        fallback = new RedirectFallback(target, scenario, run);
        batch = new SampleBatch(scenario, run.Recorder);
    }

    // The loop runs a single scenario, which has the first turn.
    public bool OwesTurn => false;

    public void Run()
    {
        EpollPoller.SharpenTimers();
        var housekeepingAt = TimeSpan.Zero;
        while (true)
        {
            var now = run.Clock.Now;
            var isAborted = run.Stop.Aborted.IsCancellationRequested;
            if (now >= housekeepingAt || isAborted)
            {
                housekeepingAt = now + HousekeepingInterval;
                client.Expire(now, isAborted);
                batch.Flush();
            }

            if (run.Stop.Closing.IsCancellationRequested)
            {
                executor.Stop(now);
            }

            var wakeAt = executor.Advance(now, this);
            if (executor.IsFinished)
            {
                batch.Flush();
                return;
            }

            ServeReadySockets(wakeAt < housekeepingAt ? wakeAt - run.Clock.Now : HousekeepingInterval);
        }
    }

    public bool TryLaunch(int user, TimeSpan? due)
    {
        if (!users.TryGetValue(user, out var sender))
        {
            sender = fallback.CreateUser(user, usersKeepCookies);
            users[user] = sender;
        }

        var now = run.Clock.Now;
        batch.AddStart(now);
        client.Send(sender, due, now);
        return true;
    }

    public void Drop() => run.Recorder.Drop(scenario);

    public void Dispose()
    {
        client.ReleaseSockets();
        poller.Dispose();
    }

    private void ServeReadySockets(TimeSpan maxWait)
    {
        var readyCount = poller.Wait(maxWait);
        for (var index = 0; index < readyCount; index++)
        {
            var id = poller.IdAt(index);
            if (id == EpollPoller.WakeId)
            {
                EndRedirectedIterations();
            }
            else
            {
                client.Serve(id);
            }
        }
    }

    private void OnRequestEnded(NativeUser user, in StepSample? sample, Http1ResponseParser? response)
    {
        var needsFallback = response is { Cookies: not null } or { Location: not null };
        if (needsFallback && fallback.Handle(response!, user, sample!.Value) is { } redirect)
        {
            _ = AwaitRedirectAsync(user, redirect);
            return;
        }

        EndIteration(user, sample);
    }

    private async Task AwaitRedirectAsync(NativeUser user, Task<StepSample?> redirect)
    {
        var sample = await redirect;

        // Without the lock, the loop could take this last sample and close the poller before it is woken.
        lock (redirected)
        {
            redirected.Enqueue((user, sample));
            poller.Wake();
        }
    }

    private void EndRedirectedIterations()
    {
        poller.DrainWake();
        lock (redirected)
        {
            while (redirected.TryDequeue(out var ended))
            {
                EndIteration(ended.User, ended.Sample);
            }
        }
    }

    /// <param name="sample">Null when an abort interrupted the request.</param>
    private void EndIteration(NativeUser user, in StepSample? sample)
    {
        if (sample is { } measured)
        {
            batch.Add(measured);
        }
        else
        {
            run.Recorder.Interrupt(scenario.Measured[0].Series);
        }

        executor.EndIteration(user.Number, sample?.Ended ?? run.Clock.Now, thinkTime: TimeSpan.Zero);
    }
}
