using PerfOps.Formats.AccessLogs.Layouts;
using PerfOps.Storage;

namespace PerfOps.Formats.AccessLogs;

/// <summary>An access log, or a rotated set of them, oldest first. It is streamed anew for each pass.</summary>
internal sealed partial class AccessLog
{
    private readonly List<(string Path, Func<ILogLayout> CreateLayout)> files = [];

    /// <param name="format">nginx's or Apache's format of the lines; null to recognise it.</param>
    /// <param name="names">The user's names for its fields; null for the known ones.</param>
    public AccessLog(IReadOnlyList<string> paths, string? format, FieldNames? names = null)
    {
        names ??= FieldNames.Known;
        var stated = format is null ? null : LogFormatParser.Parse(format);
        foreach (var path in paths.Distinct())
        {
            var head = HeadOf(path);
            if ((stated is null ? LogLayouts.Recognise(head, names) : () => stated) is { } createLayout)
            {
                RefuseAbsentField(path, head, names);
                files.Add((path, createLayout));
            }
            else if (!HoldsNoLine(head))
            {
                throw new PerfOpsException(
                    $"{Path.GetFileName(path)} is not an access log that PerfOps recognises. Name its fields with "
                        + "-LogField, or state its format with -LogFormat. "
                        + $"It starts with: {PrivateValues.SafeLine(head.Split('\n')[0])}"
                );
            }
        }

        files = [.. files.OrderBy(file => FirstTime(file.Path, file.CreateLayout()))];
        var first = Path.GetFileName(paths[0]);
        Name = SetOf(first) is { Length: > 0 } set ? set : "access";
        Description = paths.Count == 1 ? first : $"{first} and {NumberFormat.Plural(paths.Count - 1, "more file")}";
    }

    /// <summary>The name that its files share, which is the same from night to night.</summary>
    public string Name { get; }

    public string Description { get; }

    public static bool Recognises(string path) => LogLayouts.Recognise(HeadOf(path), FieldNames.Known) is not null;

    /// <summary>Whether a file holds nothing but comments, as a log does right after it was rotated.</summary>
    public static bool IsEmpty(string path) => HoldsNoLine(HeadOf(path));

    /// <summary>
    /// A file's name without what rotation adds to it: a date, a number and the extension of its packing.
    /// </summary>
    public static string SetOf(string fileName) => RotationSuffix().Replace(fileName, "");

    /// <param name="warn">Is told of the lines that were skipped, and of what was assumed.</param>
    /// <param name="stop">Ends the reading of a long log.</param>
    public void Read(RequestVisitor visit, Action<string>? warn = null, CancellationToken stop = default)
    {
        var pass = new LogPass(visit, warn ?? (_ => { }), stop);
        foreach (var (path, createLayout) in files)
        {
            if (!pass.Read(path, createLayout()))
            {
                break;
            }
        }

        pass.Finish(Description);
    }

    private static string HeadOf(string path) => TextFile.Guard(path, () => new ResultSource(path, _ => { }).Head);

    private static bool HoldsNoLine(string head) => head.Split('\n').All(line => line is "" or ['#', ..]);

    private static void RefuseAbsentField(string path, string head, FieldNames names)
    {
        var stated = names.Stated.Select(one => one.Name);
        if (
            stated.FirstOrDefault(name => !head.Contains(name.Split('.')[^1], StringComparison.OrdinalIgnoreCase)) is
            { } absent
        )
        {
            throw new PerfOpsException(
                $"-LogField: the first lines of {Path.GetFileName(path)} have no field '{absent}'."
            );
        }
    }

    private static double FirstTime(string path, ILogLayout layout)
    {
        var first = 0.0;
        bool Note(scoped in LoggedRequest request)
        {
            first = request.Time?.Milliseconds ?? 0;
            return false;
        }

        new LogPass(Note, _ => { }, CancellationToken.None).Read(path, layout);
        return first;
    }

    [GeneratedRegex(
        @"(\.(log|json|jsonl|txt))?([-._]?([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{6}).*|(\.[0-9]+)?(\.gz)?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex RotationSuffix();
}
