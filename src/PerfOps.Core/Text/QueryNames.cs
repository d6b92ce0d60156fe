using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>Takes the query out of a series' name that another tool has made of a URL.</summary>
internal static partial class QueryNames
{
    /// <summary>
    /// A query gives way to a mark, which tells it from others from run to run, and is too short to give it away. One
    /// that holds only placeholders, as in <c>?id=[id]</c>, is the user's own name and stays.
    /// </summary>
    public static string WithoutQuery(string name)
    {
        if (name.Split('?', 2) is not [var path, [_, ..] query] || !path.Contains('/') || Placeholders().IsMatch(query))
        {
            return name;
        }

        // A credential changes from run to run, and is masked in stored names, so it is no part of the mark.
        var safe = Secrets.SafeName($"/?{query}");
        return $"{path} (query {Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(safe)), 0, 2)})";
    }

    [GeneratedRegex(@"^([\w.-]{1,40}=(\[\w{1,20}\]|\{\w{1,20}\}|:[A-Za-z_]{1,20})(&|\z))+\z")]
    private static partial Regex Placeholders();
}
