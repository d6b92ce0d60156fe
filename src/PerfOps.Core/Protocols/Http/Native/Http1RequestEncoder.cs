using System.Globalization;
using System.Net;
using System.Text;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http.Native;

/// <summary>Writes a request as the bytes that the general client would send for it over HTTP/1.1.</summary>
internal static class Http1RequestEncoder
{
    public static byte[] Encode(PreparedRequest request, string? cookies)
    {
        using var message = request.ToMessage(HttpVersion.Version11, token: null, cookies);
        var method = message.Method.Method;
        var head = new StringBuilder($"{method} {request.Uri.PathAndQuery} HTTP/1.1\r\n");
        AppendHeader(head, "Host", message.Headers.Host ?? HostOf(request.Uri));

        var ownHeaders = message.Headers.NonValidated.Where(header => header.Key != "Host");
        var contentHeaders = message.Content?.Headers.NonValidated.AsEnumerable() ?? [];
        foreach (var (name, values) in ownHeaders.Concat(contentHeaders))
        {
            AppendHeader(head, name, values.ToString());
        }

        var body = request.Body ?? [];
        var usuallyHasNoBody = method is "GET" or "HEAD" or "DELETE" or "OPTIONS";
        if (request.Body is not null || !usuallyHasNoBody)
        {
            AppendHeader(head, "Content-Length", body.Length.ToString(CultureInfo.InvariantCulture));
        }

        head.Append("\r\n");
        return [.. Encoding.UTF8.GetBytes(head.ToString()), .. body];
    }

    private static void AppendHeader(StringBuilder head, string name, string value) =>
        head.Append(name).Append(": ").Append(value).Append("\r\n");

    private static string HostOf(Uri uri)
    {
        var host = uri.HostNameType == UriHostNameType.IPv6 ? uri.Host : uri.IdnHost;
        return uri.IsDefaultPort ? host : $"{host}:{uri.Port}";
    }
}
