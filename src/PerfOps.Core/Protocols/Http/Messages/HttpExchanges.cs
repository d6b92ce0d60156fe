using System.Globalization;
using PerfOps.Engine.Transcripts;
using PerfOps.Text;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>Writes an HTTP request and its reply as text, for a transcript or a sample.</summary>
internal static class HttpExchanges
{
    /// <param name="length">How much of a body to keep.</param>
    public static Exchange Of(PreparedRequest request, int length)
    {
        var exchange = new Exchange
        {
            Method = request.Method,
            Uri = request.Origin + request.PathAndQuery,
            RequestBody = request.Body is { } body ? Excerpts.Start(body, length) : null,
        };
        exchange.RequestHeaders.Add(new("Host", request.StatedHost ?? request.Origin.Authority));
        exchange.RequestHeaders.AddRange(request.Headers);
        if (request.Cookies is { } cookies)
        {
            exchange.RequestHeaders.Add(new("Cookie", HeaderBytes.ToText(cookies)));
        }

        return exchange;
    }

    public static Exchange Of(PreparedRequest request, HttpReply reply, int length)
    {
        var exchange = Of(request, length);
        AddHead(exchange, reply);
        exchange.ResponseBody = reply.Start(length);
        return exchange;
    }

    /// <summary>Adds the status and the headers, if they have come.</summary>
    public static void AddHead(Exchange exchange, HttpReply reply)
    {
        exchange.Status = reply.Status == 0 ? null : reply.Status.ToString(CultureInfo.InvariantCulture);
        foreach (var (name, value) in reply.Headers)
        {
            exchange.ResponseHeaders.Add(new(name, HeaderBytes.ToText(value)));
        }
    }
}
