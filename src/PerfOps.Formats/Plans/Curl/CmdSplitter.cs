using PerfOps.Formats.Plans.Requests;
using PerfOps.Scaffolding;

namespace PerfOps.Formats.Plans.Curl;

/// <summary>
/// Splits text that is quoted for cmd.exe into commands and words. Browsers double every backslash and put carets
/// inside quotes, which cmd.exe would pass on to curl; both are undone, to give the request that the browser sent.
/// </summary>
internal sealed partial class CmdSplitter(string text, Location start)
{
    private readonly CommandCollector collector = new(text);
    private bool isQuoted;
    private int at;

    /// <summary>Whether text is quoted for cmd.exe and not for bash.</summary>
    public static bool Recognises(string text) => !BashQuoting().IsMatch(text) && CmdQuoting().IsMatch(text);

    public List<ShellCommand> Split()
    {
        while (at < text.Length)
        {
            var position = at;
            if (Variable().Match(text, at) is { Success: true } variable)
            {
                at += variable.Length;
                collector.Append(Marks.Of(Marks.EnvironmentPrefix + variable.Value.Trim('%')), position);
            }
            else if (Next() is ({ } letter, var isEscaped))
            {
                Read(letter, isEscaped, position);
            }
        }

        if (isQuoted)
        {
            var line = start with { Line = start.Line + collector.Line - 1 };
            throw line.Error("a quote in this command is never closed. It may be cut off.");
        }

        collector.EndCommand();
        return [.. collector.Commands.Where(command => !Remark().IsMatch(command.Words[0]))];
    }

    private void Read(char letter, bool isEscaped, int position)
    {
        switch (letter)
        {
            case '\\':
                collector.Append(
                    [
                        TakeIf('\\') ? '\\'
                        : TakeIf('"') ? '"'
                        : '\\',
                    ],
                    position
                );
                break;
            case '"' when isQuoted && TakeIf('"'):
                collector.Append("\"", position);
                break;
            case '"':
                isQuoted = !isQuoted;
                collector.Append("", position);
                break;
            case ' ' or '\t' when !isQuoted:
                collector.EndWord();
                break;
            case '\n' when !isQuoted && !collector.IsInWord:
            case '\n' or '&' or '|' when !isQuoted && !isEscaped:
                collector.EndCommand(pipesOn: letter == '|');
                break;
            case '>' or '<' when !isQuoted && !isEscaped:
                collector.Redirect();
                break;
            default:
                collector.Append([letter], position);
                break;
        }
    }

    private bool TakeIf(char wanted)
    {
        var before = at;
        if (Next().Letter != wanted)
        {
            at = before;
        }

        return at != before;
    }

    /// <summary>The next character without its caret. A caret that ends a line escapes the first of the next.</summary>
    private (char? Letter, bool IsEscaped) Next()
    {
        var caret = at < text.Length && text[at] == '^' ? Caret().Match(text, at) : Match.Empty;
        at += caret.Length;
        return (at < text.Length ? text[at++] : null, caret.Success);
    }

    // Browsers put no caret before a letter, except after a percent sign. So any other is one that a person typed.
    [GeneratedRegex(@"\G(\^[ \t]*\n|(?<=%)\^|\^(?![A-Za-z0-9]))")]
    private static partial Regex Caret();

    // The escapes of a URL, such as %C3%A9, are no variables.
    [GeneratedRegex(@"\G%[A-Z_]{2}[A-Z0-9_]{1,80}%(?![0-9A-F]{2})")]
    private static partial Regex Variable();

    [GeneratedRegex(@"(curl(\.exe)?|\s--?[\w-]{1,40})[ \t]+\$?'")]
    private static partial Regex BashQuoting();

    [GeneratedRegex(@"\s\^[ \t]*\n|\s\^""|""\^[{\[]|\^%|%\^[0-9A-F]|""%""|[{\[,]""""\w|%[A-Z_]{4,80}%(?![0-9A-F]{2})")]
    private static partial Regex CmdQuoting();

    [GeneratedRegex(@"^(@?rem\z|::|@echo\z)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Remark();
}
