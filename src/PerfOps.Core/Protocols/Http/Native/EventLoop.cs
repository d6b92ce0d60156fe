using System.Collections.Concurrent;
using System.Net.Sockets;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// One thread's connections. A request that succeeds on an open connection allocates nothing and takes no lock: its
/// figures go to the recorder in batches.
/// </summary>
internal sealed class EventLoop(NativeTarget target, CompiledScenario scenario, Driver driver, RunContext run)
    : IDisposable
{
    private const int BatchSize = 512;

    private static readonly TimeSpan Chores = TimeSpan.FromMilliseconds(20);

    private readonly EpollPoller poller = new();
    private readonly byte[] room = new byte[64 * 1024];
    private readonly List<NativeConnection> wires = [];
    private readonly Stack<NativeConnection> idle = new();
    private readonly StepSample[] batch = new StepSample[BatchSize];
    private readonly ConcurrentQueue<(Visitor? User, StepSample? Call)> returned = new();
    private readonly RedirectFallback redirects = new(target, scenario, run);
    private int batched;
    private int started;
    private TimeSpan batchSecond;

    public int InFlight { get; private set; }

    public void Run()
    {
        EpollPoller.SharpenTimers();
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
        if (!idle.TryPop(out var connection))
        {
            wires.Add(connection = new NativeConnection(wires.Count));
        }

        // A user keeps the cookies of the warm-up.
        if (user is { Request: null })
        {
            redirects.Renew(user, new Iteration(run.UserPool, run.UserPool.User(scenario, user.Number), 0, 0));
        }

        var now = run.Clock.Now;
        FlushEarlierSecond(now);
        InFlight = InFlight + 1;
        started = started + 1;
        connection.Request = user?.Request ?? target.Request;
        connection.User = user;
        connection.Due = due;
        connection.SentAt = now;
        connection.ConnectedAt = null;
        connection.Tries = 0;
        Begin(connection);
    }

    public void Dispose()
    {
        foreach (var connection in wires.Where(connection => connection.Socket is not null))
        {
            target.Idle.Push(connection.Socket!);
        }

        poller.Dispose();
    }

    private static HttpRequestException Broken(int error) =>
        new(
            HttpRequestError.Unknown,
            null,
            new SocketException((int)(error is -104 or -32 ? SocketError.ConnectionReset : SocketError.NetworkDown))
        );

    private static StepSample CallOf(NativeConnection connection, StepOutcome outcome, TimeSpan now) =>
        new(outcome, connection.Due, connection.SentAt, now - connection.SentAt, now)
        {
            IsRedirected = connection.Parser.HasHead && HttpAction.IsRedirect(connection.Parser.Status),
        };

    private void Begin(NativeConnection connection)
    {
        connection.BytesSent = 0;
        connection.HeadAt = null;
        connection.Parser.Reset(target.Step.Method == "HEAD", wantsCookies: connection.User is not null);
        if (connection.Socket is null && target.Open(connection) is { } error)
        {
            Fail(connection, new HttpRequestException(HttpRequestError.ConnectionError, null, error));
        }
        else if (connection.Handle < 0)
        {
            poller.Watch(
                connection.Handle = (int)connection.Socket!.Handle,
                connection.Id,
                connection.IsWatchedForWriting = true,
                isNew: true
            );
        }
        else
        {
            Write(connection);
        }
    }

    private void Serve(int id)
    {
        if (id == EpollPoller.Wake)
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
            wires[id] is { Socket: not null } connection
            && !Read(connection)
            && connection is { Request: not null, IsWatchedForWriting: true }
        )
        {
            Write(connection);
        }
    }

    private void Connected(NativeConnection connection)
    {
        if (target.FinishConnecting(connection) is not { } error)
        {
            connection.ConnectedAt = run.Clock.Now;
            Write(connection);
        }
        else if (++connection.Tries < target.Addresses.Count)
        {
            Begin(connection);
        }
        else
        {
            Fail(connection, new HttpRequestException(HttpRequestError.ConnectionError, null, error));
        }
    }

    private void Write(NativeConnection connection)
    {
        var count = EpollPoller.Send(connection.Handle, connection.Request.AsSpan(connection.BytesSent));
        if (count is < 0 and not EpollPoller.WouldBlock)
        {
            Lost(
                connection,
                connection.BytesSent == 0 && connection.HasAnswered ? null : Broken(count),
                wasSent: connection.BytesSent > 0
            );
        }
        else if (
            ((connection.BytesSent += Math.Max(count, 0)) < connection.Request!.Length)
            != connection.IsWatchedForWriting
        )
        {
            poller.Watch(
                connection.Handle,
                connection.Id,
                connection.IsWatchedForWriting = !connection.IsWatchedForWriting,
                isNew: false
            );
        }
    }

    /// <returns>False when the request goes on.</returns>
    private bool Read(NativeConnection connection)
    {
        var count = EpollPoller.Receive(connection.Handle, room);
        var parsed =
            count > 0 && connection.Request is not null
                ? connection.Parser.Feed(room.AsSpan(0, count))
                : ParseResult.Partly;
        if (
            count == EpollPoller.WouldBlock
            || (count > 0 && connection.Request is not null && parsed == ParseResult.Partly)
        )
        {
            connection.HeadAt ??= connection.Parser.HasHead ? run.Clock.Now : null;
            return false;
        }

        if (connection.Request is null)
        {
            connection.Close();
        }
        else if (parsed == ParseResult.Whole || (count == 0 && connection.Parser.EndsAtClose))
        {
            Succeed(connection);
        }
        else
        {
            Lost(
                connection,
                count < 0 ? Broken(count)
                    : count == 0 ? null
                    : new(
                        parsed == ParseResult.Invalid
                            ? HttpRequestError.InvalidResponse
                            : HttpRequestError.ConfigurationLimitExceeded,
                        "The headers are over 64 KB."
                    ),
                connection.BytesSent > 0
            );
        }

        return true;
    }

    // A server may close a kept-alive connection just as a request sets out. One without a body is then sent again.
    private void Lost(NativeConnection connection, HttpRequestException? error, bool wasSent)
    {
        if (
            error is null
            && connection is { HasAnswered: true, Parser.HasBegun: false }
            && (!wasSent || target.Hop.Body is null)
        )
        {
            target.Transport.NoteResent(wasSent ? 1 : 0);
            connection.Close();
            Begin(connection);
            return;
        }

        Fail(connection, error ?? new HttpRequestException(HttpRequestError.ResponseEnded));
    }

    private void Succeed(NativeConnection connection)
    {
        var now = run.Clock.Now;
        var reply = connection.Parser;
        var user = connection.User;
        var outcome = new StepOutcome(
            target.General.Judge(reply.Status),
            HttpAction.NameOf(reply.Status),
            target.Hop.Body?.Length ?? 0,
            reply.BodyBytes
        )
        {
            FirstByte = (connection.HeadAt ?? now) - (connection.ConnectedAt ?? connection.SentAt),
            Download = now - (connection.HeadAt ?? now),
            Phases = connection.ConnectedAt is { } connected
                ? [new TimingPhase(DistributionNames.Connect, connected - connection.SentAt)]
                : null,
        };
        var sample = CallOf(connection, outcome, now);
        connection.HasAnswered = true;
        Free(connection, keep: reply.KeepsAlive && connection.BytesSent == connection.Request!.Length);
        if (reply is { Cookies: null, Location: null } || redirects.Take(reply, user, sample) is not { } later)
        {
            End(user, sample);
            return;
        }

        _ = Rejoin(user, later);
    }

    // Under the lock, so that the loop cannot take the last one and close the poller before it is rung.
    private async Task Rejoin(Visitor? user, Task<StepSample?> later)
    {
        var sample = await later;
        lock (returned)
        {
            returned.Enqueue((user, sample));
            poller.Ring();
        }
    }

    private void Fail(NativeConnection connection, HttpRequestException error) =>
        Fail(connection, HttpFailures.Classify(error, target.Hop.Uri), hasStatus: connection.Parser.HasHead);

    /// <param name="failure">Null for an abort.</param>
    private void Fail(NativeConnection connection, StepFailure? failure, bool hasStatus = false)
    {
        var now = run.Clock.Now;
        var outcome = hasStatus
            ? new StepOutcome(failure, HttpAction.NameOf(connection.Parser.Status), target.Hop.Body?.Length ?? 0)
            : new StepOutcome(failure);
        Free(connection, keep: false);
        End(connection.User, failure is null ? null : CallOf(connection, outcome, now));
    }

    private void Free(NativeConnection connection, bool keep)
    {
        connection.Request = null;
        idle.Push(connection);
        if (!keep)
        {
            connection.Close();
        }
    }

    private void End(Visitor? user, in StepSample? sample)
    {
        InFlight--;
        if (sample is not { } done)
        {
            run.Recorder.Interrupt(scenario.Measured[0].Series);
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
        foreach (var connection in wires)
        {
            if (connection.Request is not null && (isAborted || now - connection.SentAt >= target.Step.Timeout))
            {
                Fail(connection, isAborted ? null : StepSample.TimedOut(target.Step));
            }
            else if (
                connection.IsConnecting
                && target.Reached is null
                && now - connection.SentAt >= ConnectionFactory.FirstConnectTimeout
            )
            {
                Fail(
                    connection,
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
        run.Recorder.RecordIterations(scenario, batchSecond, started, batch.AsSpan(0, batched));
        started = 0;
        batched = 0;
    }
}
