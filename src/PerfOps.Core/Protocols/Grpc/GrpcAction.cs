using System.Diagnostics;
using System.Runtime.CompilerServices;
using PerfOps.Conditions;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Checks;
using PerfOps.Protocols.Grpc.Protobuf;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Streams;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Protocols.Grpc;

/// <summary>
/// Makes one gRPC call. Its messages are decoded only if something looks at them, and that is not timed.
/// </summary>
internal sealed class GrpcAction(GrpcStep step, StreamOpener opener, StepServices services)
    : StreamAction(opener),
        ISessionResource
{
    private readonly KeyValuePair<string, string>[] headers = GrpcWire.Headers(step.Timeout);
    private readonly StreamLimits limits = step.Limits with
    {
        MaxGap = step.Limits.MaxGap ?? StreamLimits.DefaultMaxGap,
    };
    private readonly ReplyChecks checks = step.Request.Checks;
    private readonly bool isConstant = step.Request.IsConstant && !services.Plan.Connection.SendsTraceparent;
    private readonly bool keepsReply = opener.Judge.Selectors.Any();
    private ProtoMethod? method = step.Method;
    private PreparedRequest? constantCall;

    public bool HasTearDown => false;

    public override string TimeoutCause => $"gRPC {GrpcStatuses.DeadlineExceeded}";

    public async Task<SetupFailure?> OpenAsync(CancellationToken stop)
    {
        if (method is not null)
        {
            return null;
        }

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(Durations.Max(step.Timeout, StreamLimits.DefaultMaxGap));
        string? problem;
        try
        {
            method = (await new ServerReflection(step, services).ReadAsync(deadline.Token)).Method(step.MethodName);
            problem = step.FindMisfit(method);
        }
        catch (Exception error)
        {
            problem = error is OperationCanceledException ? "the server's reflection did not answer." : error.Message;
        }

        return problem is null ? null : new SetupFailure($"'{step.MethodName}' cannot be called: {problem}");
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    protected override async ValueTask<StepOutcome> RunOnAnyThreadAsync(Iteration iteration, CancellationToken stop)
    {
        var call = (iteration.UserPool.Journal is null ? constantCall : null) ?? Prepare(iteration);
        using var stream = await Opener.OpenAsync(call, iteration, stop);
        if (stream.Response is not { } response)
        {
            var unanswered = stream.ToOutcome(AtDeadline(stream) ?? stream.Failure);
            return unanswered.Failure?.IsUnreachable == true
                ? unanswered with
                {
                    Status = GrpcStatuses.Unavailable,
                }
                : unanswered;
        }

        stream.Exchange?.RequestBody = ProtoToJson.Decode(method!.Input, call.Body.AsMemory(GrpcWire.FrameHeadLength));
        if (GrpcWire.CheckHead(stream.Head) is { } refusal)
        {
            return await stream.RefuseAsync(refusal, iteration, stop);
        }

        var body = await response.Content.ReadAsStreamAsync(stop);
        if (method!.StreamsOut)
        {
            return await ReceiveStreamAsync(stream, body, iteration, stop);
        }

        try
        {
            var message = await GrpcWire.ReadMessageAsync(body, stop);
            var hasMore = message is not null && await GrpcWire.ReadMessageAsync(body, stop) is not null;
            return hasMore ? stream.ToOutcome(new("More than one reply")) : JudgeReply(stream, message, iteration);
        }
        catch (InvalidDataException error)
        {
            return stream.ToOutcome(CheckFailures.Of(error)) with { Status = null };
        }
        catch (Exception error) when (StreamOpener.IsBreak(error, stop))
        {
            return stream.ToOutcome(AtDeadline(stream) ?? HttpFailures.Classify(error, call.Uri)) with
            {
                Status = null,
            };
        }
    }

    private PreparedRequest Prepare(Iteration iteration)
    {
        var request = Opener.Build(iteration);
        var message = request.Body is { Length: > 0 } json ? JsonToProto.Encode(method!.Input, json) : new WireWriter();
        var call = GrpcWire.Call(request, headers, message);
        constantCall = isConstant && iteration.UserPool.Journal is null ? call : null;
        return call;
    }

    // A server resets a call whose deadline has passed, and may do so a moment before the step's own timer fires.
    private StepFailure? AtDeadline(OpenedStream stream) =>
        Stopwatch.GetElapsedTime(stream.StartedAt) >= step.Timeout * 0.98 ? new StepFailure(TimeoutCause) : null;

    private StepOutcome JudgeReply(OpenedStream stream, byte[]? message, Iteration iteration)
    {
        var reply = new GrpcReply(stream.Response!);
        var status = reply.Status;
        var failure = CheckStatus(status, reply, stream, iteration);
        if (message is null && status == GrpcStatuses.Ok)
        {
            failure = new StepFailure("No reply", "The call ended with OK and no message.");
        }

        var outcome = stream.ToOutcome(failure);
        outcome = outcome with
        {
            Status = status,
            BytesReceived = message?.Length ?? 0,
            Download = outcome.Duration!.Value - Stopwatch.GetElapsedTime(stream.StartedAt, stream.Head.HeadAt),
        };
        if (!keepsReply && stream.Exchange is null)
        {
            return outcome;
        }

        var view = message is null ? (ReplyView)reply : ViewOf(message, reply);
        view.Duration = outcome.Duration!.Value;
        iteration.LastReply = view;
        stream.Exchange?.ResponseBody ??= Excerpts.Start(view.Text, Exchange.TranscriptLength);
        if (failure is null)
        {
            return checks.Judge(outcome, view, iteration);
        }

        // A wait for a status outlasts the errors on the way, each of which is counted.
        return checks.Until.Any(until => until.Subject == PartSelector.Status)
            ? outcome with
            {
                Unmet = failure,
            }
            : outcome;
    }

    private async Task<StepOutcome> ReceiveStreamAsync(
        OpenedStream stream,
        Stream body,
        Iteration iteration,
        CancellationToken stop
    )
    {
        var opened = stream.ToOutcome(failure: null);
        var reply = new GrpcReply(stream.Response!);
        var watch = new StreamWatch(checks, limits, iteration, stream.StartedAt, stream.Exchange);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop);
        long byteCount = 0;

        async ValueTask<bool> TakeNextAsync()
        {
            if (await GrpcWire.ReadMessageAsync(body, patience.Token) is not { } message)
            {
                return false;
            }

            byteCount += message.Length;
            watch.Take(ViewOf(message, reply), Stopwatch.GetTimestamp());
            return true;
        }

        if (await FollowAsync(watch, stream, patience, TakeNextAsync, stop))
        {
            var failure = CheckStatus(reply.Status, reply, stream, iteration);
            if (failure is null && reply.Status == GrpcStatuses.Ok)
            {
                watch.ReachEnd();
            }
            else
            {
                watch.End(failure);
            }
        }

        // A stream with no messages is a list with no items, which its status has vouched for.
        var status = reply.Status;
        return watch.FinishDownload(opened with { Status = status }, reply, mayBeSilent: status is not null, byteCount);
    }

    private StreamEvent ViewOf(byte[] message, GrpcReply reply) =>
        new(() => ProtoToJson.Decode(method!.Output, message), reply);

    private StepFailure? CheckStatus(string? status, GrpcReply reply, OpenedStream stream, Iteration iteration)
    {
        if (stream.Exchange is { } exchange)
        {
            var trailers = stream.Response!.TrailingHeaders.NonValidated;
            exchange.ResponseHeaders.AddRange(
                trailers.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.ToString()))
            );
            exchange.ResponseBody ??=
                reply.Header(GrpcWire.MessageHeader) is { Length: > 0 } text && status != GrpcStatuses.Ok
                    ? Uri.UnescapeDataString(text)
                    : null;
        }

        if (status is null)
        {
            return new StepFailure("No gRPC status", "The reply ended without one.");
        }

        var isRight =
            step.ExpectStatus.Count > 0
                ? step.ExpectStatus.Contains(status)
                : status == GrpcStatuses.Ok || checks.AsksForStatus(reply, iteration);
        if (status == "UNAUTHENTICATED" && !isRight)
        {
            stream.Token?.Reject();
        }

        var expected = step.ExpectStatus.Count > 0 ? $"Expected {string.Join(" or ", step.ExpectStatus)}." : null;
        return isRight ? null : new StepFailure($"gRPC {status}", expected);
    }
}
