using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Http.Native;

namespace PerfOps.Protocols.Http.General;

/// <summary>Sends requests with .NET's HTTP client, which has HTTP/2, proxies and Windows sign-in.</summary>
/// <param name="loop">The event loop on which each call starts and ends; null for the thread pool.</param>
/// <param name="hostClient">The host program's own client, which then replaces the handlers and their settings.</param>
internal sealed class GeneralClient(HandlerFactory handlers, Version version, EventLoop? loop, HttpClient? hostClient)
    : IHttpClient
{
    private const int ReceiveBufferSize = 16 * 1024;

    private readonly Lazy<HttpMessageInvoker> trusted = new(() => new(handlers.Create(withIdentity: true)));

    // For other origins, which must see neither the client certificate nor the Windows identity.
    private readonly Lazy<HttpMessageInvoker> anonymous = new(() => new(handlers.Create(withIdentity: false)));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask SendAsync(PreparedRequest request, HttpReply reply, CancellationToken cancellation)
    {
        try
        {
            using var message = TimedRequest.Of(request, version);
            using var response = await ReadHeadAsync(message, request.IsTrusted, cancellation);
            TakeHead(message, response, reply);
            var body = await response.Content.ReadAsStreamAsync(cancellation);
            var buffer = ArrayPool<byte>.Shared.Rent(ReceiveBufferSize);
            while (await body.ReadAsync(buffer, cancellation) is > 0 and var count)
            {
                reply.AddBody(buffer.AsSpan(0, count));
            }

            reply.EndedAt = Stopwatch.GetTimestamp();
            ArrayPool<byte>.Shared.Return(buffer);
        }
        catch (Exception error) when (HttpFailures.Find<EarlyReplyException>(error) is { } refusal)
        {
            var parser = new Http1ResponseParser();
            parser.Begin(reply, isHead: false);
            parser.Feed(refusal.Start);
            reply.HeadAt = Stopwatch.GetTimestamp();
            reply.EndedAt = reply.HeadAt;
            if (reply.Status == 0)
            {
                throw new HttpIOException(HttpRequestError.InvalidResponse);
            }
        }
        finally
        {
            if (loop is not null)
            {
                await loop.Enter();
            }
        }
    }

    /// <summary>Sends a request, and ends on any thread when the head of its reply has come.</summary>
    /// <returns>The reply, whose body the caller reads, and which it disposes.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<HttpResponseMessage> OpenAsync(
        PreparedRequest request,
        HttpReply reply,
        CancellationToken cancellation
    )
    {
        var message = TimedRequest.Of(request, version);
        var response = await ReadHeadAsync(message, request.IsTrusted, cancellation);
        try
        {
            TakeHead(message, response, reply);
            return response;
        }
        catch (HttpIOException)
        {
            response.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        foreach (var invoker in new[] { trusted, anonymous }.Where(invoker => invoker.IsValueCreated))
        {
            invoker.Value.Dispose();
        }
    }

    private static void TakeHead(TimedRequest message, HttpResponseMessage response, HttpReply reply)
    {
        reply.HeadAt = Stopwatch.GetTimestamp();
        RefuseBrokenLength(response);
        if ((int)response.StatusCode < HttpReply.LowestStatus)
        {
            throw new HttpIOException(HttpRequestError.InvalidResponse);
        }

        reply.Status = (int)response.StatusCode;
        reply.Opening = message.Opening;
        CopyHeaders(response, reply);
    }

    // .NET would read such a reply until the connection closes, and count it as sound.
    private static void RefuseBrokenLength(HttpResponseMessage response)
    {
        if (!response.Content.Headers.NonValidated.TryGetValues("Content-Length", out var stated))
        {
            return;
        }

        long? agreed = null;
        foreach (var text in stated)
        {
            var isNumber = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var length);
            agreed ??= length;
            if ((!isNumber || length != agreed) && response.Headers.TransferEncodingChunked != true)
            {
                throw new HttpIOException(HttpRequestError.InvalidResponse);
            }
        }
    }

    private static string[] AllNames(HttpResponseMessage response, ReplyParts wanted)
    {
        var names = response
            .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            .Select(pair => pair.Key);
        return [.. wanted.Headers.ToArray().Union(names, StringComparer.OrdinalIgnoreCase)];
    }

    private static void CopyHeaders(HttpResponseMessage response, HttpReply reply)
    {
        foreach (var name in reply.Wanted.KeepsAllHeaders ? AllNames(response, reply.Wanted) : reply.Wanted.Headers)
        {
            var isThere =
                response.Headers.NonValidated.TryGetValues(name, out var values)
                || response.Content.Headers.NonValidated.TryGetValues(name, out values);
            if (!isThere)
            {
                continue;
            }

            foreach (var value in values)
            {
                reply.AddHeader(name, value);
            }
        }
    }

    private Task<HttpResponseMessage> ReadHeadAsync(TimedRequest message, bool isTrusted, CancellationToken stop) =>
        hostClient?.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, stop)
        ?? (isTrusted ? trusted : anonymous).Value.SendAsync(message, stop);
}
