using System.Text.RegularExpressions;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Tells the user's own code from libraries in another profiler's file, by where each language keeps those.
/// </summary>
internal static partial class ForeignFrames
{
    /// <param name="name">It may end in its file and line, as in "search (shop/views.py:42)".</param>
    public static ProfileFrame Of(string name, string? file = null, long? line = null)
    {
        var place = file is [_, ..] && line > 0 ? FormattableString.Invariant($"{file}:{line}") : file ?? "";
        if (NameWithPlace().Match(name) is { Success: true } parts)
        {
            (name, place) = (parts.Groups["name"].Value, parts.Groups["place"].Value);
        }

        name = CompilerMark().Replace(name, "$1");
        place = place.Replace('\\', '/');
        if (NamelessCode().IsMatch(name))
        {
            return new ProfileFrame(name, ProfileFrame.Core);
        }

        if (LibraryFolder().Match(place) is { Success: true } folder)
        {
            return new ProfileFrame(
                name,
                folder.Groups["name"] is { Success: true } package ? package.Value : ProfileFrame.Core
            );
        }

        return LibraryName().Match(name) is { Success: true } prefix
            ? new ProfileFrame(name, prefix.Value.TrimEnd('.', '/'))
            : new ProfileFrame(name, Library: null, place.Length == 0 ? null : place.Split('/')[^1]);
    }

    [GeneratedRegex(@"^(?<name>[^()]{1,500}) \((?<place>[^()]{1,500}\.\w{1,5}(:[0-9]+)?)\)\z")]
    private static partial Regex NameWithPlace();

    // async-profiler marks how a frame was compiled, and Go and Java number the closures of a function.
    [GeneratedRegex(@"_\[\w\]\z|\.func[0-9]+(?:\.[0-9]+)*\z|lambda\$(\w+)\$[0-9]+")]
    private static partial Regex CompilerMark();

    // Python does not say which function holds these, so they go by their caller, as a library's code does.
    [GeneratedRegex(@"^<(lambda|genexpr|listcomp|dictcomp|setcomp)>\z|\$\$Lambda")]
    private static partial Regex NamelessCode();

    // py-spy cuts a path down to its package, so the best known packages are told by name too.
    [GeneratedRegex(
        @"(site-packages|dist-packages|node_modules|vendor)/(?<name>[^/:]+)|/pkg/mod/(?<name>[^@]+)"
            + @"|(^|/)lib/python[0-9]|/go/src/[a-z0-9]+/|^<frozen|^node:"
            + @"|^(?<name>django|flask|werkzeug|jinja2|fastapi|starlette|pydantic|gunicorn|uvicorn"
            + @"|sqlalchemy|psycopg2?|redis|requests|urllib3|httpx|numpy|pandas)/"
            + @"|^(asyncio|collections|concurrent|importlib|json|logging|re|urllib)/[\w/]+\.py"
            + @"|^(copy|runpy|selectors|socket|socketserver|ssl|threading)\.py"
    )]
    private static partial Regex LibraryFolder();

    [GeneratedRegex(
        @"^((java|javax|jakarta|jdk|sun|kotlin|scala|System|Microsoft)[./]"
            + @"|(org[./](springframework|apache|hibernate|eclipse|postgresql)"
            + @"|com[./](fasterxml|zaxxer|sun)|io[./](netty|undertow))[./]"
            + @"|(runtime|syscall|reflect|sync|os|io|fmt|sort|slices|strings|strconv|bytes|bufio|time"
            + @"|math|regexp|context|net|crypto|encoding|compress|database|internal)(/[\w/]+)?\.)"
    )]
    private static partial Regex LibraryName();
}
