using System.Management.Automation.Language;
using PerfOps.Formats.Plans.Requests;
using PerfOps.Parsing;

namespace PerfOps.Values.WebRequests;

/// <summary>One call of Invoke-WebRequest or Invoke-RestMethod, as the curl command that sends the same.</summary>
internal sealed class WebCmdletCall(CommandAst call, ScriptValues values, ImportSession session)
{
    private static readonly string[] WithValue = Words(
        "Uri Method CustomMethod Headers Body ContentType UserAgent WebSession InFile Form Token Authentication "
            + "TimeoutSec ConnectionTimeoutSeconds Proxy"
    );

    private static readonly string[] Switches = Words(
        "SkipCertificateCheck UseDefaultCredentials UseBasicParsing SkipHttpErrorCheck SkipHeaderValidation PassThru "
            + "AllowUnencryptedAuthentication AllowInsecureRedirect PreserveAuthorizationOnRedirect Resume NoProxy "
            + "PreserveHttpMethodOnRedirect DisableKeepAlive FollowRelLink ProxyUseDefaultCredentials Verbose Debug"
    );

    // These decide only what PowerShell does with the reply, or ask for what a plan does anyway.
    private static readonly string[] WithoutEffect = Words(
        "UseBasicParsing SkipHttpErrorCheck SkipHeaderValidation PassThru AllowUnencryptedAuthentication Verbose "
            + "Debug OutFile SessionVariable ErrorAction StatusCodeVariable ResponseHeadersVariable Authentication"
    );

    // A browser copies the pseudo-headers of HTTP/2 too, without their colons.
    private static readonly string[] PseudoHeaders = Words("authority method path scheme");

    private readonly OrderedDictionary<string, DataNode> arguments = [];

    public List<string> ToCurl()
    {
        ReadArguments();
        return arguments.ContainsKey("Uri")
            ? ["curl", "--globoff", .. arguments.SelectMany(argument => Options(argument.Key, argument.Value))]
            : throw values.At(call).Error("this call has no -Uri.");
    }

    private static string[] Words(string text) => text.Split(' ');

    // PowerShell takes a parameter in any case, and by any start of its name that no other has.
    private static string FullName(string written)
    {
        var known = WithValue.Concat(Switches).Concat(WithoutEffect).Distinct();
        var matches = known.Where(name => name.StartsWith(written, StringComparison.OrdinalIgnoreCase)).ToList();
        return matches.Find(name => matches.Count == 1 || name.Length == written.Length) ?? written;
    }

    private static IEnumerable<(string Name, string Value)> Pairs(DataNode? table) =>
        from entry in (table as MapNode)?.Entries ?? []
        from value in (entry.Value as ListNode)?.Items ?? [entry.Value]
        select (entry.Key, ScriptValues.TextOf(value));

    private static IEnumerable<string> Each(string option, IEnumerable<string> texts) =>
        texts.SelectMany(text => new[] { option, text });

    private static IEnumerable<string> Headers(DataNode? table)
    {
        var headers = Pairs(table).ToList();
        var isFromBrowser = headers.Exists(header => header.Name == PseudoHeaders[0]);
        var real = headers.Where(header => !(isFromBrowser && PseudoHeaders.Contains(header.Name)));
        return Each("--header", real.Select(header => $"{header.Name}: {header.Value}"));
    }

    private static IEnumerable<string> SessionOptions(MapNode webSession) =>
        [
            .. Headers(webSession["Headers"]),
            .. Each("--cookie", Pairs(webSession["Cookies"]).Select(cookie => $"{cookie.Name}={cookie.Value}")),
            .. webSession["UserAgent"] is ScalarNode agent ? ["--user-agent", agent.Text] : Array.Empty<string>(),
        ];

    private void ReadArguments()
    {
        var elements = new Queue<CommandElementAst>(call.CommandElements.Skip(1));
        while (elements.TryDequeue(out var element))
        {
            if (element is CommandParameterAst parameter)
            {
                var name = FullName(parameter.ParameterName);
                var takesNext = !Switches.Contains(name) && elements.TryPeek(out var next) && next is ExpressionAst;
                var value = parameter.Argument ?? (takesNext ? elements.Dequeue() : null);
                arguments[name] = value is null
                    ? new ScalarNode(values.At(element), ScalarKind.Boolean, "true")
                    : values.Read(value);
            }
            else if (element is VariableExpressionAst { Splatted: true })
            {
                var table =
                    values.Read(element) as MapNode
                    ?? throw values.At(element).Error("the script does not say what this splatted table holds.");
                foreach (var entry in table.Entries)
                {
                    arguments.TryAdd(FullName(entry.Key), entry.Value);
                }
            }
            else
            {
                arguments["Uri"] = values.Read(element);
            }
        }
    }

    private IEnumerable<string> Options(string name, DataNode value)
    {
        var text = ScriptValues.TextOf(value);
        return name switch
        {
            "Uri" => ["--url", text],
            "Method" or "CustomMethod" => ["--request", text],
            "Headers" when value is MapNode => Headers(value),
            "ContentType" => ["--header", $"Content-Type: {text}"],
            "UserAgent" => ["--user-agent", text],
            "Token" => ["--oauth2-bearer", text],
            "TimeoutSec" or "ConnectionTimeoutSeconds" => ["--max-time", text],
            "SkipCertificateCheck" => text == "false" ? [] : ["--insecure"],
            "InFile" => ["--data-binary", $"@{text}"],
            "Form" => Each("--form-string", Pairs(value).Select(field => $"{field.Name}={field.Value}")),
            "Body" => Body(value),

            // A session that an earlier call has made holds only the cookies that a plan keeps by itself.
            "WebSession" => value is MapNode webSession ? SessionOptions(webSession) : [],
            _ => LeaveOut(name),
        };
    }

    // A table is the query of a GET, and otherwise a form.
    private IEnumerable<string> Body(DataNode value)
    {
        var method = arguments.GetValueOrDefault("Method") ?? arguments.GetValueOrDefault("CustomMethod");
        var isGet = method is null || ScriptValues.TextOf(method).Equals("GET", StringComparison.OrdinalIgnoreCase);
        if (value is not MapNode)
        {
            return ["--data-raw", ScriptValues.TextOf(value), .. isGet ? ["--request", "GET"] : Array.Empty<string>()];
        }

        var fields = Pairs(value).Select(field => $"{Uri.EscapeDataString(field.Name)}={field.Value}");
        return Each(isGet ? "--url-query" : "--data-urlencode", fields);
    }

    private string[] LeaveOut(string name)
    {
        if (!WithoutEffect.Contains(name))
        {
            session.Note("Left out these parameters", $"-{name}");
        }

        return [];
    }
}
