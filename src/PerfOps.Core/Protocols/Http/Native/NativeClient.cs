using System.Net.Sockets;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Sends HTTP/1.1 requests on the non-blocking sockets of one event loop, and measures their latency. Only that loop's
/// thread may call it.
/// </summary>
internal sealed class NativeClient(
    NativeTarget target,
    Step step,
    EpollPoller poller,
    RunClock clock,
    NativeClient.RequestEnded onEnded
)
{
    private readonly byte[] receiveBuffer = new byte[64 * 1024];
    private readonly List<NativeConnection> connections = [];
    private readonly Stack<NativeConnection> idle = new();

    /// <summary>Is called once for each request, perhaps before <see cref="Send"/> returns.</summary>
    /// <param name="sample">Null when an abort interrupted the request.</param>
    /// <param name="response">Null unless the response was whole. It is good only during the call.</param>
    public delegate void RequestEnded(NativeUser user, in StepSample? sample, Http1ResponseParser? response);

    /// <param name="due">When the request should have been sent; null when it is due now.</param>
    public void Send(NativeUser user, TimeSpan? due, TimeSpan now)
    {
        if (!idle.TryPop(out var connection))
        {
            connection = new NativeConnection(connections.Count);
            connections.Add(connection);
        }

        connection.Request = user.Request;
        connection.User = user;
        connection.Due = due;
        connection.SentAt = now;
        connection.ConnectedAt = null;
        connection.Tries = 0;
        Begin(connection);
    }

    /// <summary>Carries on with a connection that the poller has found ready.</summary>
    public void Serve(int id)
    {
        var connection = connections[id];
        if (connection.IsConnecting)
        {
            FinishConnecting(connection);
        }
        else if (connection.Socket is not null)
        {
            var isPending = Read(connection);
            if (isPending && connection is { Request: not null, IsWatchedForWriting: true })
            {
                Write(connection);
            }
        }
    }

    /// <summary>Fails the requests that have run out of time, or after an abort interrupts them all.</summary>
    public void Expire(TimeSpan now, bool isAborted)
    {
        foreach (var connection in connections)
        {
            if (connection.Request is null)
            {
                continue;
            }

            var elapsed = now - connection.SentAt;
            var isFirstConnect = connection.IsConnecting && !target.HasConnected;
            if (isAborted)
            {
                Release(connection, keepOpen: false);
                onEnded(connection.User!, sample: null, response: null);
            }
            else if (elapsed >= step.Timeout)
            {
                Fail(connection, new StepOutcome(LatencyTimer.TimeoutOf(step)));
            }
            else if (isFirstConnect && elapsed >= ConnectionFactory.FirstConnectTimeout)
            {
                Fail(connection, NativeErrors.CannotConnect(new SocketException((int)SocketError.TimedOut)));
            }
        }
    }

    /// <summary>Leaves the open sockets to the next load, so that those of a warm-up serve the measured run.</summary>
    public void ReleaseSockets()
    {
        foreach (var socket in connections.Select(connection => connection.Socket).OfType<Socket>())
        {
            target.IdleSockets.Push(socket);
        }
    }

    private static StepSample SampleOf(NativeConnection connection, StepOutcome outcome, TimeSpan now) =>
        new(outcome, connection.Due, connection.SentAt, Service: now - connection.SentAt, Ended: now)
        {
            IsRedirected = connection.Parser.HasHead && HttpAction.IsRedirect(connection.Parser.Status),
        };

    private void Begin(NativeConnection connection)
    {
        connection.BytesSent = 0;
        connection.HeadAt = null;
        connection.Parser.Reset(target.IsHeadRequest, wantsCookies: connection.User!.KeepsCookies);
        if (connection.Socket is not null)
        {
            Write(connection);
        }
        else if (target.Open(connection) is { } error)
        {
            Fail(connection, NativeErrors.CannotConnect(error));
        }
        else
        {
            connection.Handle = (int)connection.Socket!.Handle;
            connection.IsWatchedForWriting = true;
            poller.Watch(connection.Handle, connection.Id, wantsToWrite: true, isNew: true);
        }
    }

    private void FinishConnecting(NativeConnection connection)
    {
        if (target.FinishConnecting(connection) is not { } error)
        {
            connection.ConnectedAt = clock.Now;
            Write(connection);
            return;
        }

        connection.Tries++;
        if (connection.Tries < target.Addresses.Count)
        {
            Begin(connection);
        }
        else
        {
            Fail(connection, NativeErrors.CannotConnect(error));
        }
    }

    private void Write(NativeConnection connection)
    {
        var count = EpollPoller.Send(connection.Handle, connection.Request.AsSpan(connection.BytesSent));
        if (count is < 0 and not EpollPoller.WouldBlock)
        {
            if (connection is { BytesSent: 0, HasAnswered: true })
            {
                OnClosedByServer(connection);
            }
            else
            {
                Fail(connection, NativeErrors.Broken(errorNumber: -count));
            }

            return;
        }

        connection.BytesSent += Math.Max(count, 0);
        var hasMoreToWrite = connection.BytesSent < connection.Request!.Length;
        if (hasMoreToWrite != connection.IsWatchedForWriting)
        {
            connection.IsWatchedForWriting = hasMoreToWrite;
            poller.Watch(connection.Handle, connection.Id, hasMoreToWrite, isNew: false);
        }
    }

    /// <returns>Whether the connection is still as it was: idle, or waiting for more of the same response.</returns>
    private bool Read(NativeConnection connection)
    {
        var count = EpollPoller.Receive(connection.Handle, receiveBuffer);
        if (count == EpollPoller.WouldBlock)
        {
            return true;
        }

        if (connection.Request is null)
        {
            // The server has closed an idle connection, or sent what nobody asked for.
            connection.Close();
        }
        else if (count > 0)
        {
            return Parse(connection, receiveBuffer.AsSpan(0, count));
        }
        else if (count < 0)
        {
            Fail(connection, NativeErrors.Broken(errorNumber: -count));
        }
        else if (connection.Parser.EndsAtClose)
        {
            Complete(connection);
        }
        else
        {
            OnClosedByServer(connection);
        }

        return false;
    }

    /// <returns>Whether more of the response is to come.</returns>
    private bool Parse(NativeConnection connection, ReadOnlySpan<byte> bytes)
    {
        var result = connection.Parser.Feed(bytes);
        if (result == ParseResult.Partly)
        {
            if (connection.Parser.HasHead)
            {
                connection.HeadAt ??= clock.Now;
            }

            return true;
        }

        if (result == ParseResult.Whole)
        {
            Complete(connection);
        }
        else
        {
            Fail(connection, NativeErrors.Unreadable(result));
        }

        return false;
    }

    // A server may close a kept-alive connection just as a request sets out. One without a body is then sent again.
    private void OnClosedByServer(NativeConnection connection)
    {
        var wasSent = connection.BytesSent > 0;
        var wasIdle = connection is { HasAnswered: true, Parser.HasBegun: false };
        if (!wasIdle || (wasSent && target.Request.Body is not null))
        {
            Fail(connection, new HttpRequestException(HttpRequestError.ResponseEnded));
            return;
        }

        if (wasSent)
        {
            target.Transport.NoteResent();
        }

        connection.Close();
        Begin(connection);
    }

    private void Complete(NativeConnection connection)
    {
        var now = clock.Now;
        var response = connection.Parser;
        var headAt = connection.HeadAt ?? now;
        TimingPhase[]? phases = null;
        if (connection.ConnectedAt is { } connectedAt)
        {
            phases = [new TimingPhase(DistributionNames.Connect, connectedAt - connection.SentAt)];
        }

        var outcome = new StepOutcome(
            target.General.CheckStatus(response.Status),
            HttpAction.NameOf(response.Status),
            target.BodyLength,
            response.BodyBytes
        )
        {
            FirstByte = headAt - (connection.ConnectedAt ?? connection.SentAt),
            Download = now - headAt,
            Phases = phases,
        };
        connection.HasAnswered = true;
        Release(connection, keepOpen: response.KeepsAlive && connection.BytesSent == connection.Request!.Length);
        onEnded(connection.User!, SampleOf(connection, outcome, now), response);
    }

    private void Fail(NativeConnection connection, HttpRequestException error)
    {
        var outcome = new StepOutcome(HttpFailures.Classify(error, target.Request.Uri));
        if (connection.Parser.HasHead)
        {
            outcome = outcome with
            {
                Status = HttpAction.NameOf(connection.Parser.Status),
                BytesSent = target.BodyLength,
            };
        }

        Fail(connection, outcome);
    }

    private void Fail(NativeConnection connection, StepOutcome outcome)
    {
        var sample = SampleOf(connection, outcome, clock.Now);
        Release(connection, keepOpen: false);
        onEnded(connection.User!, sample, response: null);
    }

    private void Release(NativeConnection connection, bool keepOpen)
    {
        connection.Request = null;
        idle.Push(connection);
        if (!keepOpen)
        {
            connection.Close();
        }
    }
}
