using System.Buffers;
using System.Globalization;
using System.Text;

namespace PerfOps.Protocols.Http.Signing;

/// <summary>Writes a path and a query as AWS does to check a signature, from the form that they are sent in.</summary>
internal static class AwsCanonicalUrl
{
    private static readonly SearchValues<char> Unreserved = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~"
    );

    /// <summary>Adds the path, a line break and the query.</summary>
    public static void Append(StringBuilder text, string pathAndQuery, bool isS3)
    {
        var mark = pathAndQuery.IndexOf('?');
        AppendPath(text, mark < 0 ? pathAndQuery : pathAndQuery[..mark], isS3);
        text.Append('\n');
        if (mark >= 0)
        {
            AppendQuery(text, pathAndQuery[(mark + 1)..]);
        }
    }

    // S3 signs the key of an object. The other services drop empty segments, and escape the escapes again.
    private static void AppendPath(StringBuilder text, string path, bool isS3)
    {
        var segments = path.Split('/');
        for (var index = 1; index < segments.Length; index++)
        {
            if (isS3 || segments[index].Length > 0 || index == segments.Length - 1)
            {
                text.Append('/').Append(isS3 ? EscapedOnce(segments[index]) : Uri.EscapeDataString(segments[index]));
            }
        }
    }

    private static void AppendQuery(StringBuilder text, string query)
    {
        var pairs = Array.ConvertAll(query.Replace('+', ' ').Split('&', StringSplitOptions.RemoveEmptyEntries), pair =>
            pair.IndexOf('=') is >= 0 and var equals
                ? (Name: EscapedOnce(pair[..equals]), Value: EscapedOnce(pair[(equals + 1)..]))
                : (Name: EscapedOnce(pair), Value: "")
        );
        Array.Sort(pairs, (one, other) =>
            one.Name == other.Name
                ? string.CompareOrdinal(one.Value, other.Value)
                : string.CompareOrdinal(one.Name, other.Name)
        );
        for (var index = 0; index < pairs.Length; index++)
        {
            text.Append(index == 0 ? "" : "&").Append(pairs[index].Name).Append('=').Append(pairs[index].Value);
        }
    }

    // It goes by bytes, since an escape need not be UTF-8.
    private static string EscapedOnce(string sent)
    {
        if (!sent.AsSpan().ContainsAnyExcept(Unreserved))
        {
            return sent;
        }

        var text = new StringBuilder(sent.Length * 2);
        for (var index = 0; index < sent.Length; index++)
        {
            var letter = sent[index];
            if (Uri.IsHexEncoding(sent, index))
            {
                letter = (char)
                    byte.Parse(sent.AsSpan(index + 1, 2), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
                index += 2;
            }

            _ = Unreserved.Contains(letter)
                ? text.Append(letter)
                : text.Append(CultureInfo.InvariantCulture, $"%{(int)letter:X2}");
        }

        return text.ToString();
    }
}
