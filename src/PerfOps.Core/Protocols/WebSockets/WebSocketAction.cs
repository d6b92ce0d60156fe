using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Streams;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Protocols.WebSockets;

/// <summary>
/// Opens the user's WebSocket if need be, and then sends and receives. Opening is timed apart from the round trip,
/// unless it is all that the step does.
/// </summary>
internal sealed class WebSocketAction(WebSocketStep step, StreamOpener opener, OpenWebSockets sockets)
    : StreamAction(opener)
{
    private const int NormalClosure = 1000;
    private const string NormalClosureStatus = "1000";

    private static readonly StepOutcome AlreadyOpen = new();

    private readonly bool hasTraffic = step.Message is not null || step.Receives;
    private readonly string? constantAddress = step.Request.Address.Url.Constant;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    protected override async ValueTask<StepOutcome> RunOnAnyThreadAsync(Iteration iteration, CancellationToken stop)
    {
        var own = iteration.VirtualUser.Session<UserWebSockets>();
        var connection = own.Find(step.Connection);
        if (step.Closes && !hasTraffic)
        {
            return connection is null ? StepOutcome.NothingToDo : await CloseAsync(own, connection);
        }

        var message = step.Message?.Render(iteration);
        var request = constantAddress is null || connection is null ? Opener.Build(iteration) : null;
        var outcome = AlreadyOpen;
        var isReused = connection is not null && !NeedsReplacing(connection, request);
        if (connection is null || !isReused)
        {
            _ = own.CloseAsync(step.Connection);
            var start = Stopwatch.GetTimestamp();
            outcome = await ConnectAsync(request ?? Opener.Build(iteration), own, iteration, stop);
            connection = own.Find(step.Connection);
            if (connection is null || !hasTraffic)
            {
                return outcome;
            }

            outcome = outcome with { Opening = outcome.Duration ?? Stopwatch.GetElapsedTime(start) };
        }
        else if (!hasTraffic && connection.CloseCode is null)
        {
            return StepOutcome.NothingToDo;
        }
        else
        {
            iteration.TraceId = null;
        }

        var isUsable = false;
        try
        {
            (outcome, isUsable) = await ExchangeAsync(connection, message, outcome, iteration, stop);
        }
        finally
        {
            if (!isUsable || step.Closes)
            {
                _ = own.CloseAsync(step.Connection);
            }
        }

        // The goodbye after an earlier answer may still have been on its way, so the step is tried on a new connection.
        var hasCrossedGoodbye = isReused && outcome is { Status: NormalClosureStatus, BytesReceived: 0 };
        return hasCrossedGoodbye ? await RunOnAnyThreadAsync(iteration, stop) : outcome;
    }

    private static string AddressOf(PreparedRequest request) => request.Origin + request.PathAndQuery;

    private static StepOutcome Described(StepOutcome outcome, Exchange exchange) =>
        outcome with
        {
            Describe = () => exchange,
        };

    private static StepOutcome Closed(StepOutcome outcome, int code)
    {
        var example = code switch
        {
            WebSocketConnection.AbnormalClosure => "The connection broke with no closing message.",
            1009 => "A message was too large for the server, or over 16 MB.",
            _ => null,
        };
        var status = code.ToString(CultureInfo.InvariantCulture);
        return outcome with { Failure = new StepFailure($"WebSocket closed ({status})", example), Status = status };
    }

    private async Task<StepOutcome> CloseAsync(UserWebSockets own, WebSocketConnection connection)
    {
        var earlier = connection.CloseCode;
        await own.CloseAsync(step.Connection);
        return earlier is null or NormalClosure ? new StepOutcome() : Closed(AlreadyOpen, earlier.Value);
    }

    // A server that has said goodbye between two steps has done nothing wrong. Any other end fails the next step.
    private bool NeedsReplacing(WebSocketConnection connection, PreparedRequest? request) =>
        (request is not null && AddressOf(request) != connection.Address)
        || (
            connection.CloseCode == NormalClosure
            && !(step.Message is null && step.Receives && connection.HasWaitingMessages)
        );

    private async Task<StepOutcome> ConnectAsync(
        PreparedRequest request,
        UserWebSockets own,
        Iteration iteration,
        CancellationToken stop
    )
    {
        var handshake = new WebSocketHandshake();
        var stream = await Opener.OpenAsync(handshake.Upgrade(request), iteration, stop);
        if (stream.Response is null)
        {
            return stream.ToOutcome(stream.Failure);
        }

        if (handshake.Check(stream.Head) is { } refusal)
        {
            using (stream)
            {
                return stream.Head.Status == 101
                    ? stream.ToOutcome(refusal)
                    : await stream.RefuseAsync(refusal, iteration, stop);
            }
        }

        var outcome = stream.ToOutcome(failure: null);
        var connection = new WebSocketConnection(
            await stream.Response.Content.ReadAsStreamAsync(stop),
            AddressOf(request)
        );
        sockets.Start(connection);
        own.Keep(step.Connection, connection);

        // A WebSocket is connected only when the server has agreed to the upgrade.
        var others = Array.FindAll(stream.Head.Opening, phase => phase.Name != DistributionNames.Connect);
        var connect = others.Aggregate(outcome.Duration!.Value, (rest, phase) => rest - phase.Duration);
        return outcome with
        {
            Phases = [.. others, new TimingPhase(DistributionNames.Connect, connect)],
            FirstByte = null,
        };
    }

    /// <returns>
    /// The outcome, and whether the connection can be used again. After a wait that was cut short it cannot, since the
    /// late answer would be taken for that of the next message.
    /// </returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<(StepOutcome Outcome, bool IsUsable)> ExchangeAsync(
        WebSocketConnection connection,
        byte[]? message,
        StepOutcome outcome,
        Iteration iteration,
        CancellationToken stop
    )
    {
        var exchange = outcome.Describe?.Invoke() ?? Opener.Describe("WS", connection.Address, iteration);
        if (exchange is not null)
        {
            exchange.RequestBody = message is null ? null : Excerpts.Start(message, Exchange.SampleLength);
            outcome = Described(outcome, exchange);
        }

        var start = Stopwatch.GetTimestamp();
        var isOpen = message is null
            ? step.Receives
            : await connection.SendAsync(message, step.Message!.IsBinary, stop);
        if (!isOpen || !step.Receives)
        {
            outcome = outcome with { Duration = Stopwatch.GetElapsedTime(start) };
            return (
                isOpen ? outcome with { BytesSent = message!.Length } : Closed(outcome, connection.CloseCode!.Value),
                isOpen
            );
        }

        var watch = new StreamWatch(step.Request.Checks, step.Limits, iteration, start, exchange)
        {
            IsRoundTrip = step.Limits.Listen is null,
        };
        var hasLimit = (step.Limits.Listen ?? step.Limits.MaxWait ?? step.Limits.MaxGap) is not null;
        using var patience = hasLimit ? CancellationTokenSource.CreateLinkedTokenSource(stop) : null;
        long bytesReceived = 0;
        try
        {
            while (!watch.IsOver)
            {
                patience?.CancelAfter(watch.Patience ?? Timeout.InfiniteTimeSpan);
                if (await connection.ReceiveAsync(patience?.Token ?? stop) is not { } received)
                {
                    outcome = Closed(outcome, connection.CloseCode!.Value);
                    watch.End(outcome.Failure);
                    isOpen = false;
                    break;
                }

                bytesReceived += received.Bytes.Length;
                watch.Take(new StreamEvent(received.ToText), received.At);
            }
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            watch.RunOutOfPatience();
        }

        outcome = outcome with { BytesSent = message?.Length ?? 0, BytesReceived = bytesReceived };
        return (watch.Finish(outcome, head: null, mayBeSilent: true), isOpen && !watch.HasGivenUp);
    }
}
