using System.Globalization;
using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.AccessLogs.Layouts;

namespace PerfOps.Tests.Formats.AccessLogs;

/// <summary>Lines of access logs, with the same request in each layout.</summary>
internal static class LogLines
{
    /// <summary>
    /// A GET of /orders/17?page=2 on 23 December 2026 at 10:00:00 UTC, answered 200 with 512 bytes in 125 ms.
    /// </summary>
    public static readonly Dictionary<string, string> Timed = new()
    {
        ["nginx"] =
            """203.0.113.9 - - [23/Dec/2026:11:00:00 +0100] "GET /orders/17?page=2 HTTP/1.1" 200 512 "-" "a \x22b\x22 1.500" 0.125 0.100""",
        ["nginx with names"] =
            """203.0.113.9 - - [2026-12-23T05:00:00-05:00] "GET /orders/17?page=2 HTTP/2.0" 200 512 "-" "a" "-" urt="0.100" rt=0.125""",
        ["ingress-nginx"] =
            """2001:db8::9 - - [23/Dec/2026:10:00:00 +0000] "GET /orders/17?page=2 HTTP/1.1" 200 512 "-" "a" 431 0.125 [shop-80] [] 10.0.0.3:80 512 0.120 200 f00d""",
        ["Apache"] =
            """shop.test:443 203.0.113.9 - ann [23/Dec/2026:10:00:00 +0000] "GET /orders/17?page=2 HTTP/1.1" 200 512 "-" "a \"b\" 7" 125000""",
        ["Traefik"] =
            """203.0.113.9 - - [23/Dec/2026:10:00:00 +0000] "GET /orders/17?page=2 HTTP/1.1" 200 512 "-" "-" 9 "shop@docker" "http://10.0.0.3:80" 125ms""",
        ["Envoy"] =
            """[2026-12-23T10:00:00.000Z] "GET /orders/17?page=2 HTTP/2" 200 - 0 512 125 120 "203.0.113.9" "a" "f00d" "shop.test" "10.0.0.3:80" """,
        ["Istio"] =
            """[2026-12-23T10:00:00.000Z] "GET /orders/17?page=2 HTTP/1.1" 200 - via_upstream - "-" 0 512 125 120 "-" "a" """,
        ["IIS"] =
            "#Software: Microsoft Internet Information Services 10.0\r\n#Fields: date time cs-method cs-uri-stem cs-uri-query c-ip sc-status sc-substatus sc-bytes time-taken\r\n2026-12-23 10:00:00 GET /orders/17 page=2 203.0.113.9 200 0 512 125",
        ["nginx with the upstream first"] =
            """203.0.113.9 - - [23/Dec/2026:10:00:00 +0000] "GET /orders/17?page=2 HTTP/1.1" 200 512 "-" "a" upstream_response_time 0.100 request_time 0.125""",
        ["Gunicorn"] =
            """203.0.113.9 - - [23/Dec/2026:10:00:00 +0000] "GET /orders/17?page=2 HTTP/1.1" 200 512 "-" "a" 0.125000""",
        ["Docker"] =
            """{"log":"203.0.113.9 - - [23/Dec/2026:10:00:00 +0000] \"GET /orders/17?page=2 HTTP/1.1\" 200 512 \"-\" \"a\" 0.125\n","stream":"stdout","time":"2026-12-23T10:00:09Z"}""",
        ["Nginx Proxy Manager"] =
            """[23/Dec/2026:10:00:00 +0000] - 502, 200 200 - GET https shop.test "/orders/17?page=2" [Client 203.0.113.9] [Length 512] [Gzip -] [Sent-to 10.0.0.3] "a b" "-" 0.125""",
        ["ASP.NET Core"] =
            "#Version: 1.0\n#Start-Date: 2026-12-23 10:00:00\n#Fields: date time cs-method cs-uri-stem cs-uri-query sc-status sc-bytes time-taken\n2026-12-23 10:00:00 GET /orders/17 ?page=2 200 512 125.0001",
        ["Serilog"] =
            """{"Timestamp":"2026-12-23T11:00:00.000+01:00","Properties":{"RequestMethod":"GET","RequestPath":"/orders/17?page=2","StatusCode":200,"Elapsed":125.0,"size":512}}""",
        ["pino"] =
            """{"level":30,"time":1798020000000,"req":{"method":"GET","url":"/orders/17?page=2","headers":{"status":"x"}},"res":{"statusCode":200},"size":512,"responseTime":125}""",
        ["Elastic"] =
            """{"@timestamp":"2026-12-23T10:00:00.000Z","http":{"request":{"method":"GET"},"response":{"body":{"bytes":512},"status_code":200}},"url":{"path":"/orders/17","query":"page=2"},"event.duration":125000000}""",
        ["OpenTelemetry"] =
            """{"timestamp":"2026-12-23T10:00:00.000Z","attributes":{"http.request.method":"GET","url.path":"/orders/17","url.query":"page=2","http.response.status_code":200,"http.response.body.size":512,"http.server.request.duration":0.125}}""",
        ["App Service"] =
            """{"time":"2026-12-23T10:00:00.000Z","category":"AppServiceHTTPLogs","properties":"{\"CsMethod\":\"GET\",\"CsUriStem\":\"/orders/17\",\"CsUriQuery\":\"page=2\",\"ScStatus\":200,\"ScBytes\":512,\"TimeTaken\":125}"}""",
        ["Application Gateway"] =
            """{"timeStamp":"2026-12-23T10:00:00+00:00","properties":{"httpMethod":"GET","originalRequestUriWithArgs":"/orders/17?page=2","requestUri":"/rewritten","httpStatus":200,"sentBytes":512,"timeTaken":0.125}}""",
        ["Front Door"] =
            """{"time":"2026-12-23T10:00:00.0000000Z","properties":{"httpMethod":"GET","requestUri":"https://shop.test:443/orders/17?page=2","responseBytes":"512","timeTaken":"0.125","httpStatusCode":"200"}}""",
        ["Application Insights"] =
            "\"timestamp [UTC]\",name,url,customDimensions,resultCode,duration,size\n\"12/23/2026, 10:00:00.000 AM\",GET Orders/Get,https://shop.test/orders/17?page=2,\"{\"\"a\"\":1,\"\"b\"\":2}\",200,125,512",
        ["Log Analytics, through a German spreadsheet"] =
            "TimeGenerated [UTC];httpMethod_s;requestUri_s;httpStatusCode_d;timeTaken_s;responseBytes_s\n23.12.2026, 10:00:00,000;GET;/orders/17?page=2;200;0,125;512",
        ["A level that is called status"] =
            """{"time":"2026-12-23T10:00:00Z","method":"GET","url":"/orders/17?page=2","statusCode":200,"status":"info","size":512,"latency":"0.125s"}""",
        ["CloudFront"] =
            "#Version: 1.0\n#Fields: date time x-edge-location sc-bytes c-ip cs-method cs-uri-stem sc-status cs-uri-query time-taken\n2026-12-23\t10:00:00\tFRA2\t512\t203.0.113.9\tGET\t/orders/17\t200\tpage=2\t0.125",
        ["ALB"] =
            """h2 2026-12-23T10:00:00.000000Z app/shop/1f 203.0.113.9:2817 10.0.0.3:80 0.001 0.123 0.001 200 200 34 512 "GET https://shop.test:443/orders/17?page=2 HTTP/2.0" "a" - -""",
        ["Classic ELB"] =
            """2026-12-23T10:00:00.000000Z shop 203.0.113.9:2817 10.0.0.3:80 0.001 0.123 0.001 200 200 0 512 "GET http://shop.test:80/orders/17?page=2 HTTP/1.1" "a" - -""",
        ["HAProxy"] =
            """Dec 23 10:00:00 lb haproxy[14]: 203.0.113.9:3331 [23/Dec/2026:10:00:00.000] in~ shop/a 1/0/3/120/125 200 512 - - ---- 1/1/1/1/0 0/0 {shop.test} "GET /orders/17?page=2 HTTP/1.1" """,
        ["Caddy"] =
            """{"level":"info","ts":1798020000.0,"request":{"remote_ip":"203.0.113.9","method":"GET","uri":"/orders/17?page=2","headers":{"status":["x"]}},"duration":0.125,"size":512,"status":200,"resp_headers":{"size":["1"]}}""",
        ["Caddy with units"] =
            """{"ts":"2026-12-23T10:00:00.000Z","request":{"method":"GET","uri":"/orders/17?page=2"},"duration":"125ms","size":512,"status":200}""",
        ["Traefik JSON"] =
            """{"ClientHost":"203.0.113.9","DownstreamContentSize":512,"DownstreamStatus":200,"Duration":125000000,"OriginStatus":0,"RequestMethod":"GET","RequestPath":"/orders/17?page=2","StartUTC":"2026-12-23T10:00:00.000000001Z","time":"2026-12-23T10:00:09Z"}""",
        ["Envoy JSON"] =
            """{"duration":125,"start_time":"2026-12-23T10:00:00.000Z","method":"GET","path":"\/orders\/17?page=2","response_code":200.0,"bytes_sent":512,"user_agent":null}""",
        ["nginx JSON"] =
            """{"time_iso8601":"2026-12-23T10:00:00+00:00","request":"GET /orders/17?page=2 HTTP/1.1","status":"200","body_bytes_sent":"512","request_time":"0.125"}""",
    };

    public static readonly DateTimeOffset Start = new(2026, 12, 23, 10, 0, 0, TimeSpan.Zero);

    /// <summary>A line of nginx's combined format that was written so many seconds after <see cref="Start"/>.</summary>
    public static string Line(string request, int second = 0, int status = 200, string time = "0.010") =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"203.0.113.9 - - [{Start.AddSeconds(second):dd/MMM/yyyy:HH:mm:ss} +0000] \"{request} HTTP/1.1\" {status} 5 \"-\" \"a\" {time}"
        );

    /// <param name="fields">What -LogField would be given, as YAML.</param>
    public static AccessLog Log(
        this TempFolder folder,
        IEnumerable<string> lines,
        string format = null,
        string fields = null
    ) =>
        new(
            [folder.Write("access.log", string.Join('\n', lines) + "\n")],
            format,
            fields is null ? null : FieldNames.Read(Make.Parameters(fields).Owner)
        );

    public static PerfResult Import(this TempFolder folder, params IEnumerable<string> lines) =>
        LogResultReader.Read(folder.Log(lines));
}
