using System.Buffers.Binary;
using System.Net;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Grpc.Protobuf;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Results;

namespace PerfOps.Protocols.Grpc;

/// <summary>How gRPC lays its calls on HTTP/2: the headers, the frames of messages, and the status.</summary>
internal static class GrpcWire
{
    public const string StatusHeader = "grpc-status";
    public const string MessageHeader = "grpc-message";
    public const int FrameHeadLength = 5;

    private const string ContentType = "application/grpc";

    /// <summary>The headers of every call. The deadline tells the server when the step gives up.</summary>
    public static KeyValuePair<string, string>[] Headers(TimeSpan timeout)
    {
        // The value has at most eight digits.
        var deadline =
            timeout.TotalMilliseconds < 1e8
                ? FormattableString.Invariant($"{Math.Ceiling(timeout.TotalMilliseconds)}m")
                : FormattableString.Invariant($"{Math.Ceiling(timeout.TotalSeconds)}S");
        return [new(ReplyParts.ContentType, ContentType), new("TE", "trailers"), new("grpc-timeout", deadline)];
    }

    public static PreparedRequest Call(
        PreparedRequest request,
        KeyValuePair<string, string>[] headers,
        WireWriter message
    )
    {
        var frame = new byte[FrameHeadLength + message.Written.Length];
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), message.Written.Length);
        message.Written.CopyTo(frame.AsSpan(FrameHeadLength));
        return request.WithHeaders(headers) with { Method = "POST", Body = frame, Version = HttpVersion.Version20 };
    }

    /// <returns>Null when the reply is gRPC's.</returns>
    public static StepFailure? CheckHead(HttpReply head)
    {
        if (head.Header(StatusHeader) is not null)
        {
            return null;
        }

        if (head.Status != 200)
        {
            return new StepFailure($"HTTP {head.Status}");
        }

        var isGrpc = head.Header(ReplyParts.ContentType)?.StartsWith(ContentType, StringComparison.Ordinal) == true;
        return isGrpc ? null : new StepFailure("Not gRPC", $"The reply's Content-Type is not {ContentType}.");
    }

    /// <returns>Null at the end of the reply.</returns>
    /// <exception cref="InvalidDataException">
    /// The message is too large, or compressed though that was not offered.
    /// </exception>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<byte[]?> ReadMessageAsync(Stream body, CancellationToken stop)
    {
        var head = new byte[FrameHeadLength];
        var count = await body.ReadAtLeastAsync(head, FrameHeadLength, throwOnEndOfStream: false, stop);
        if (count == 0)
        {
            return null;
        }

        var length = BinaryPrimitives.ReadUInt32BigEndian(head.AsSpan(1));
        if (count < FrameHeadLength || head[0] != 0 || length > BodyDecoder.MaxBytes)
        {
            throw new InvalidDataException("A message is cut off, compressed, or over 16 MB.");
        }

        var message = new byte[length];
        await body.ReadExactlyAsync(message, stop);
        return message;
    }

    /// <summary>The status of a reply that has been read to its end; null when it has none.</summary>
    public static string? StatusOf(HttpResponseMessage response) =>
        Metadata(response, StatusHeader) is { } code ? GrpcStatuses.Find(code) ?? GrpcStatuses.Unknown : null;

    /// <summary>A trailer, or else a header.</summary>
    public static string? Metadata(HttpResponseMessage response, string name) =>
        response.TrailingHeaders.NonValidated.TryGetValues(name, out var values)
        || response.Headers.NonValidated.TryGetValues(name, out values)
            ? values.ToString()
            : null;
}
