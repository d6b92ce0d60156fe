using PerfOps.Formats.Plans.Requests;
using PerfOps.Scaffolding;

namespace PerfOps.Formats.Plans.Curl;

/// <summary>Makes one journey of curl commands, quoted for bash, cmd.exe or PowerShell, or of web cmdlets.</summary>
internal sealed partial class CurlConverter(ImportSession session)
{
    public bool SkipsCertificateCheck { get; private set; }

    /// <summary>Whether some line of a text is a curl command, or calls one of PowerShell's web cmdlets.</summary>
    public static bool Recognises(string text) => CommandStart().IsMatch(text) || PowerShellCall().IsMatch(text);

    /// <summary>Whether a text starts with a curl command.</summary>
    public static bool Starts(string text) => CommandStart().Match(text.TrimStart()) is { Success: true, Index: 0 };

    public PlanOutline Read(string text, string source)
    {
        var requests = Requests(text, new Location(source, 1));
        var builder = new OutlineBuilder(session)
        {
            GoesOnAfterFailure = true,
            SkipsCertificateCheck = SkipsCertificateCheck,
        };
        return builder.Build(requests, new Location(source));
    }

    /// <param name="start">Where the first line of the text stands.</param>
    public List<SourceRequest> Requests(string text, Location start)
    {
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal);
        var requests = new List<SourceRequest>();
        foreach (var command in Split(text, start).TakeWhile(_ => requests.Count <= OutlineBuilder.MaxRequests))
        {
            var at = start with { Line = start.Line + command.Line - 1 };
            var words = command.Words.SkipWhile(word => word is "$" or "sudo" or "time").ToList();
            if (words is [var program, .. var arguments] && Program().IsMatch(program))
            {
                requests.AddRange(Requests(arguments, command.Input, at));
            }
            else if (!command.IsPiped)
            {
                session.Note("Left out commands that are not curl, in", at.ToString());
            }
        }

        foreach (var header in requests.SelectMany(request => request.Headers))
        {
            if (header.Is("If-None-Match") || header.Is("If-Modified-Since"))
            {
                session.Note("The server may answer 304 with no body, unless you remove these headers", header.Name);
            }
        }

        return requests;
    }

    private List<ShellCommand> Split(string text, Location start)
    {
        if (
            session.Options.SplitPowerShell is { } split
            && (PowerShellCall().IsMatch(text) || Backtick().IsMatch(text))
        )
        {
            return split(text, start, session);
        }

        return CmdSplitter.Recognises(text)
            ? new CmdSplitter(text, start).Split()
            : new BashSplitter(text, start, session).Split();
    }

    private List<SourceRequest> Requests(List<string> arguments, string? input, Location at)
    {
        List<CurlTransfer> transfers = [new(at, input, session)];
        foreach (var (option, value) in CurlOptions.Parse(arguments, at))
        {
            if (option == "next")
            {
                transfers.Add(new CurlTransfer(at, input, session));
            }
            else if (option == "insecure")
            {
                SkipsCertificateCheck = true;
            }
            else
            {
                transfers[^1].Add(option, value);
            }
        }

        return [.. transfers.SelectMany(transfer => transfer.Requests()).Take(OutlineBuilder.MaxRequests + 1)];
    }

    [GeneratedRegex(
        @"^[ \t]{0,80}(\$ )?(sudo |time )?(/[\w/]{1,80}/)?curl(\.exe)?[ \t]",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex CommandStart();

    [GeneratedRegex(
        @"^[ \t]{0,80}(\$\w{1,80} ?= ?)?\(?(Invoke-WebRequest|Invoke-RestMethod|iwr|irm|& ?curl(\.exe)?)[ \t]",
        RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PowerShellCall();

    // PowerShell continues a line with a backtick, and escapes a quote with one.
    [GeneratedRegex(
        @"[ \t]`[ \t]{0,80}\n|curl\.exe .{0,9999}`""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Backtick();

    [GeneratedRegex(@"(^|[/\\])curl(\.exe)?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Program();
}
