using System.Collections.Concurrent;
using System.Net.Sockets;
using PerfOps.Http;
using PerfOps.Load;
using PerfOps.Results;

namespace PerfOps.Lean;

/// <summary>
/// One thread's connections. A request that succeeds on an open connection allocates nothing and takes no lock: its
/// figures go to the recorder in batches.
/// </summary>
internal sealed class EventLoop(LeanTarget target, Journey journey, Driver driver, RunParts run) : IDisposable
{
    private const int BatchSize = 512;

    private static readonly TimeSpan Chores = TimeSpan.FromMilliseconds(20);

    private readonly Poller poller = new();
    private readonly byte[] room = new byte[64 * 1024];
    private readonly List<Wire> wires = [];
    private readonly Stack<Wire> idle = new();
    private readonly StepCall[] batch = new StepCall[BatchSize];
    private readonly ConcurrentQueue<(Visitor? User, StepCall? Call)> returned = new();
    private readonly Detour detour = new(target, journey, run);
    private int batched;
    private int started;
    private TimeSpan batchSecond;

    public int InFlight { get; private set; }

    public void Run()
    {
        Poller.SharpenTimers();
        for (var choresAt = TimeSpan.Zero; ;)
        {
            var now = run.Clock.Now;
            if (now >= choresAt || run.Stop.Aborted.IsCancellationRequested)
            {
                choresAt = now + Chores;
                Expire(now);
                Flush();
            }

            var next =
                driver.IsOver || run.Stop.Closing.IsCancellationRequested
                    ? driver.Close(now)
                    : driver.Advance(this, now);
            if (driver.IsOver && InFlight == 0)
            {
                Flush();
                return;
            }

            var ready = poller.Wait(next < choresAt ? next - run.Clock.Now : Chores);
            for (var index = 0; index < ready; index++)
            {
                Serve(poller.IdAt(index));
            }
        }
    }

    /// <param name="due">Null when it is due now.</param>
    public void Send(Visitor? user, TimeSpan? due)
    {
        if (!idle.TryPop(out var wire))
        {
            wires.Add(wire = new Wire(wires.Count));
        }

        // A user keeps the cookies of the warm-up.
        if (user is { Request: null })
        {
            detour.Renew(user, new Iteration(run.Crowd, run.Crowd.User(journey, user.Number), 0, 0));
        }

        var now = run.Clock.Now;
        FlushEarlierSecond(now);
        (InFlight, started) = (InFlight + 1, started + 1);
        (wire.Request, wire.User, wire.Due, wire.SentAt, wire.ConnectedAt, wire.Tries) = (
            user?.Request ?? target.Request,
            user,
            due,
            now,
            null,
            0
        );
        Begin(wire);
    }

    public void Dispose()
    {
        foreach (var wire in wires.Where(wire => wire.Socket is not null))
        {
            target.Idle.Push(wire.Socket!);
        }

        poller.Dispose();
    }

    private static HttpRequestException Broken(int error) =>
        new(
            HttpRequestError.Unknown,
            null,
            new SocketException((int)(error is -104 or -32 ? SocketError.ConnectionReset : SocketError.NetworkDown))
        );

    private static StepCall CallOf(Wire wire, StepOutcome outcome, TimeSpan now) =>
        new(outcome, wire.Due, wire.SentAt, now - wire.SentAt, now)
        {
            IsRedirected = wire.Parser.HasHead && HttpStep.IsRedirect(wire.Parser.Status),
        };

    private void Begin(Wire wire)
    {
        (wire.BytesSent, wire.HeadAt) = (0, null);
        wire.Parser.Reset(target.Step.Method == "HEAD", wantsCookies: wire.User is not null);
        if (wire.Socket is null && target.Open(wire) is { } error)
        {
            Fail(wire, new HttpRequestException(HttpRequestError.ConnectionError, null, error));
        }
        else if (wire.Handle < 0)
        {
            poller.Watch(wire.Handle = (int)wire.Socket!.Handle, wire.Id, wire.IsWatchedForWriting = true, isNew: true);
        }
        else
        {
            Write(wire);
        }
    }

    private void Serve(int id)
    {
        if (id == Poller.Wake)
        {
            poller.Silence();
            lock (returned)
            {
                while (returned.TryDequeue(out var back))
                {
                    End(back.User, back.Call);
                }
            }
        }
        else if (wires[id] is { IsConnecting: true } fresh)
        {
            Connected(fresh);
        }
        else if (
            wires[id] is { Socket: not null } wire
            && !Read(wire)
            && wire is { Request: not null, IsWatchedForWriting: true }
        )
        {
            Write(wire);
        }
    }

    private void Connected(Wire wire)
    {
        if (target.FinishConnecting(wire) is not { } error)
        {
            wire.ConnectedAt = run.Clock.Now;
            Write(wire);
        }
        else if (++wire.Tries < target.Addresses.Count)
        {
            Begin(wire);
        }
        else
        {
            Fail(wire, new HttpRequestException(HttpRequestError.ConnectionError, null, error));
        }
    }

    private void Write(Wire wire)
    {
        var count = Poller.Send(wire.Handle, wire.Request.AsSpan(wire.BytesSent));
        if (count is < 0 and not Poller.WouldBlock)
        {
            Lost(wire, wire.BytesSent == 0 && wire.HasAnswered ? null : Broken(count), wasSent: wire.BytesSent > 0);
        }
        else if (((wire.BytesSent += Math.Max(count, 0)) < wire.Request!.Length) != wire.IsWatchedForWriting)
        {
            poller.Watch(wire.Handle, wire.Id, wire.IsWatchedForWriting = !wire.IsWatchedForWriting, isNew: false);
        }
    }

    /// <returns>False when the request goes on.</returns>
    private bool Read(Wire wire)
    {
        var count = Poller.Receive(wire.Handle, room);
        var parsed = count > 0 && wire.Request is not null ? wire.Parser.Feed(room.AsSpan(0, count)) : Parsed.Partly;
        if (count == Poller.WouldBlock || (count > 0 && wire.Request is not null && parsed == Parsed.Partly))
        {
            wire.HeadAt ??= wire.Parser.HasHead ? run.Clock.Now : null;
            return false;
        }

        if (wire.Request is null)
        {
            wire.Close();
        }
        else if (parsed == Parsed.Whole || (count == 0 && wire.Parser.EndsAtClose))
        {
            Succeed(wire);
        }
        else
        {
            Lost(
                wire,
                count < 0 ? Broken(count)
                    : count == 0 ? null
                    : new(
                        parsed == Parsed.Invalid
                            ? HttpRequestError.InvalidResponse
                            : HttpRequestError.ConfigurationLimitExceeded,
                        "The headers are over 64 KB."
                    ),
                wire.BytesSent > 0
            );
        }

        return true;
    }

    // A server may close a kept-alive connection just as a request sets out. One without a body is then sent again.
    private void Lost(Wire wire, HttpRequestException? error, bool wasSent)
    {
        if (
            error is null
            && wire is { HasAnswered: true, Parser.HasBegun: false }
            && (!wasSent || target.Hop.Body is null)
        )
        {
            target.Transport.NoteResent(wasSent ? 1 : 0);
            wire.Close();
            Begin(wire);
            return;
        }

        Fail(wire, error ?? new HttpRequestException(HttpRequestError.ResponseEnded));
    }

    private void Succeed(Wire wire)
    {
        var (now, reply, user) = (run.Clock.Now, wire.Parser, wire.User);
        var outcome = new StepOutcome(
            target.General.Judge(reply.Status),
            HttpStep.NameOf(reply.Status),
            target.Hop.Body?.Length ?? 0,
            reply.BodyBytes
        )
        {
            FirstByte = (wire.HeadAt ?? now) - (wire.ConnectedAt ?? wire.SentAt),
            Download = now - (wire.HeadAt ?? now),
            Phases = wire.ConnectedAt is { } connected
                ? [new Phase(DistributionNames.Connect, connected - wire.SentAt)]
                : null,
        };
        var call = CallOf(wire, outcome, now);
        wire.HasAnswered = true;
        Free(wire, keep: reply.KeepsAlive && wire.BytesSent == wire.Request!.Length);
        if (reply is { Cookies: null, Location: null } || detour.Take(reply, user, call) is not { } later)
        {
            End(user, call);
            return;
        }

        _ = Rejoin(user, later);
    }

    // Under the lock, so that the loop cannot take the last one and close the poller before it is rung.
    private async Task Rejoin(Visitor? user, Task<StepCall?> later)
    {
        var call = await later;
        lock (returned)
        {
            returned.Enqueue((user, call));
            poller.Ring();
        }
    }

    private void Fail(Wire wire, HttpRequestException error) =>
        Fail(wire, HttpFailures.Classify(error, target.Hop.Uri), hasStatus: wire.Parser.HasHead);

    /// <param name="failure">Null for an abort.</param>
    private void Fail(Wire wire, Failure? failure, bool hasStatus = false)
    {
        var now = run.Clock.Now;
        var outcome = hasStatus
            ? new StepOutcome(failure, HttpStep.NameOf(wire.Parser.Status), target.Hop.Body?.Length ?? 0)
            : new StepOutcome(failure);
        Free(wire, keep: false);
        End(wire.User, failure is null ? null : CallOf(wire, outcome, now));
    }

    private void Free(Wire wire, bool keep)
    {
        wire.Request = null;
        idle.Push(wire);
        if (!keep)
        {
            wire.Close();
        }
    }

    private void End(Visitor? user, in StepCall? call)
    {
        InFlight--;
        if (call is not { } done)
        {
            run.Recorder.Interrupt(journey.Measured[0].Series);
            return;
        }

        FlushEarlierSecond(done.Ended);
        batch[batched++] = done;

        // A failure may be the one that stops the run.
        if (batched == BatchSize || done.Outcome.Failure is not null)
        {
            Flush();
        }

        driver.Release(user, done.Ended);
    }

    private void Expire(TimeSpan now)
    {
        var isAborted = run.Stop.Aborted.IsCancellationRequested;
        foreach (var wire in wires)
        {
            if (wire.Request is not null && (isAborted || now - wire.SentAt >= target.Step.Timeout))
            {
                Fail(wire, isAborted ? null : StepCall.TimedOut(target.Step));
            }
            else if (wire.IsConnecting && target.Reached is null && now - wire.SentAt >= Dialer.FirstConnectTimeout)
            {
                Fail(
                    wire,
                    new HttpRequestException(
                        HttpRequestError.ConnectionError,
                        null,
                        new SocketException((int)SocketError.TimedOut)
                    )
                );
            }
        }
    }

    // A batch holds only a count of its starts, so it must not span two slices of the timeline.
    private void FlushEarlierSecond(TimeSpan now)
    {
        var second = TimeSpan.FromSeconds(now.Ticks / TimeSpan.TicksPerSecond);
        if (second > batchSecond)
        {
            Flush();
            batchSecond = second;
        }
    }

    private void Flush()
    {
        run.Recorder.RecordIterations(journey, batchSecond, started, batch.AsSpan(0, batched));
        (started, batched) = (0, 0);
    }
}
