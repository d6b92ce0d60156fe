using System.Text;
using PerfOps.Formats.Plans.Requests;

namespace PerfOps.Formats.Plans.Curl;

/// <summary>Gathers characters into words, and words into commands, for the splitter of either shell.</summary>
internal sealed class CommandCollector(string text)
{
    private readonly StringBuilder word = new();
    private List<string> words = [];
    private bool hasWord;
    private bool dropsWord;
    private bool isPiped;
    private int countedUpTo;
    private int line = 1;

    public List<ShellCommand> Commands { get; } = [];

    /// <summary>The line on which the current command starts.</summary>
    public int Line => line;

    public bool IsInWord => hasWord;

    /// <summary>Adds to the current word, which starts here if there is none. Empty text makes an empty word.</summary>
    /// <param name="position">Where in the script the text stands.</param>
    public void Append(ReadOnlySpan<char> part, int position)
    {
        if (!hasWord && words.Count == 0 && position > countedUpTo)
        {
            line += text.AsSpan(countedUpTo..position).Count('\n');
            countedUpTo = position;
        }

        hasWord = true;
        word.Append(part);
    }

    /// <summary>Leaves out the file that a redirection names, and the number of the stream before it.</summary>
    public void Redirect()
    {
        if (word.Length == 1 && char.IsAsciiDigit(word[0]))
        {
            word.Clear();
            hasWord = false;
        }

        EndWord();
        dropsWord = true;
    }

    public void EndWord()
    {
        if (!hasWord)
        {
            return;
        }

        if (!dropsWord)
        {
            // The round trip replaces half a surrogate pair, which an escape can spell and no file can hold.
            words.Add(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(word.ToString())));
        }

        word.Clear();
        hasWord = false;
        dropsWord = false;
    }

    public void EndCommand(bool pipesOn = false)
    {
        EndWord();
        if (words.Count > 0)
        {
            Commands.Add(new ShellCommand(line, words) { IsPiped = isPiped });
            isPiped = pipesOn;
        }

        words = [];
        dropsWord = false;
    }
}
