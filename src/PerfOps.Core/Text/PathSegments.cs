using System.Buffers;

namespace PerfOps.Text;

/// <summary>Tells the segments of a path that are ids from those that name a resource.</summary>
internal static class PathSegments
{
    public const string Id = "{id}";

    private const int MaxNameLength = 48;
    private const int MaxExtensionLength = 5;

    // With this many digits a segment is an id, a date or a hash. "v2", "oauth2" and "h264" have fewer.
    private const int MinIdDigits = 4;

    // A run of letters and digits that is this long was made up by a program.
    private const int MinGeneratedLength = 12;

    private static readonly SearchValues<char> NameCharacters = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._~-$"
    );

    /// <summary>A segment without parameters such as ";jsessionid=1".</summary>
    public static ReadOnlySpan<char> WithoutParameters(ReadOnlySpan<char> segment) =>
        segment.IndexOf(';') is var end and >= 0 ? segment[..end] : segment;

    public static bool IsId(ReadOnlySpan<char> segment)
    {
        if (segment.Length > MaxNameLength || segment.ContainsAnyExcept(NameCharacters))
        {
            return true;
        }

        var stem = segment[..^ExtensionOf(segment).Length];
        var digits = 0;
        var letters = 0;
        var changesOfCase = 0;
        var wasUpper = false;
        foreach (var character in stem)
        {
            digits += char.IsAsciiDigit(character) ? 1 : 0;
            letters += char.IsAsciiLetter(character) ? 1 : 0;
            changesOfCase += char.IsAsciiLetterUpper(character) == wasUpper ? 0 : 1;
            wasUpper = char.IsAsciiLetterUpper(character);
        }

        var isGenerated = stem.Length >= MinGeneratedLength && (digits >= 2 || 2 * changesOfCase > stem.Length);
        var isVersion = stem is ['0' or '1' or '2' or '3', '.', '0' or '1'];
        return digits >= MinIdDigits || (digits > 0 && letters == 0 && !isVersion) || isGenerated;
    }

    /// <summary>The end of a segment that says its type, such as ".json"; empty when it has none.</summary>
    public static ReadOnlySpan<char> ExtensionOf(ReadOnlySpan<char> segment)
    {
        var extension = segment[Math.Max(0, segment.LastIndexOf('.'))..];
        var isType =
            extension is ['.', >= 'a' and <= 'z', _, ..]
            && extension.Length <= MaxExtensionLength + 1
            && extension.Length < segment.Length
            && !extension[1..^1].ContainsAnyExceptInRange('a', 'z')
            && char.IsAsciiLetterOrDigit(extension[^1])
            && !segment.ContainsAny('@', '%');
        return isType ? extension : [];
    }
}
