using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.History;

/// <summary>
/// A folder of ordinary result files, one for each result and with no index. So jobs can write at once, folders can be
/// merged by copying, and git never sees a conflict.
/// </summary>
/// <param name="warn">Is told of each file that is passed over as no result.</param>
internal sealed partial class HistoryFolder(string path, Action<string>? warn = null)
{
    // Damage in the newest results, which a baseline is made of, is found before any traffic.
    private const int NewestChecked = 20;

    public bool Exists => Path.Exists(path);

    public static bool IsHistory(string path) => Directory.Exists(path) || IsZip(path);

    /// <summary>What tells a result from any other, however it has been judged since.</summary>
    public static string IdOf(PerfResult result)
    {
        var runs = result.Data.Runs;
        var text = runs.All(run => run.Id is not null)
            ? string.Join(' ', runs.Select(run => run.Id))
            : ResultFile.Write(result.WithoutFindings());
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 6);
    }

    /// <summary>
    /// Every result, oldest first. One that is damaged is an error, since a gate must not pass over it.
    /// </summary>
    public List<HistoryEntry> ReadFiles()
    {
        try
        {
            var entries = (IsZip(path) ? ReadZip() : ReadFolder())
                .OrderBy(entry => entry.Head.Run.StartedAt)
                .ThenBy(entry => entry.File, StringComparer.Ordinal)
                .ToList();
            var older = entries.SkipLast(NewestChecked);
            return [.. older, .. entries.TakeLast(NewestChecked).Where(entry => entry.Result is not null)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new PerfOpsException($"Cannot read the history {path}: {error.Message}", error);
        }
    }

    /// <summary>Oldest first, and each once, though copies of a folder may have been mixed.</summary>
    public List<HistoryEntry> Read() =>
        [.. ReadFiles().GroupBy(entry => (entry.Head.Run.Id, entry.Head.Run.StartedAt)).SelectMany(WithoutCopies)];

    /// <summary>All of <see cref="Read"/>, in memory at once.</summary>
    public List<PerfResult> Results() => [.. HistoryEntry.ResultsOf(Read())];

    /// <summary>Adding a result again replaces its file, and keeps its pin.</summary>
    public void Add(PerfResult result)
    {
        if (File.Exists(path) || IsZip(path))
        {
            throw new PerfOpsException($"{path} names a file. A history is a folder.");
        }

        var stamp = result.StartedAt?.UtcDateTime.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        var slug = Unsafe().Replace(result.Name, "-").Trim('-').ToLowerInvariant();
        var file = Path.Combine(path, $"{stamp}-{slug[..Math.Min(slug.Length, 40)]}-{IdOf(result)}.json");
        var pinnedAt =
            result.PinnedAt ?? (File.Exists(file) ? ResultFile.Read(TextFile.Read(file), file).PinnedAt : null);
        AtomicFile.Write(file, ResultFile.Write(new PerfResult(result.Data with { PinnedAt = pinnedAt })));
    }

    public void Remove(HistoryEntry entry)
    {
        try
        {
            if (IsZip(path))
            {
                throw new IOException("It is in an archive. Unpack that first.");
            }

            File.Delete(entry.File);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PerfOpsException($"Cannot remove {entry.File}: {error.Message}", error);
        }
    }

    // Only results with the same first run can be copies, so no others have to be read to tell.
    private static IEnumerable<HistoryEntry> WithoutCopies(IEnumerable<HistoryEntry> alike) =>
        alike.Count() == 1
            ? alike
            : alike.GroupBy(entry => entry.ResultId).Select(copies => copies.MaxBy(copy => copy.Head.PinnedAt)!);

    /// <returns>Null when the file is no result, or another job has just pruned it.</returns>
    private PerfResult? ReadResult(string file)
    {
        try
        {
            return ReadResult(file, () => TextFile.Read(file));
        }
        catch (PerfOpsException error)
            when (error.InnerException is FileNotFoundException && new FileInfo(file).LinkTarget is null)
        {
            return null;
        }
    }

    // A file is meant as a result if a history has named it, or if it says so itself.
    private PerfResult? ReadResult(string file, Func<string> readText)
    {
        var isMeant = OwnName().IsMatch(Path.GetFileName(file));
        try
        {
            var text = readText();
            isMeant |= ResultFile.IsClaimedBy(text);
            return ResultFile.Read(text, file);
        }
        catch (PerfOpsException error)
            when (!isMeant && error.InnerException is not (IOException or UnauthorizedAccessException))
        {
            warn?.Invoke($"{file} is no result of PerfOps, so the history passes over it.");
            return null;
        }
    }

    private HistoryEntry? ReadEntry(string file)
    {
        var head = ReadHead(file) ?? (ReadResult(file) is { } whole ? ResultHead.Of(whole) : null);
        return head is null ? null : new HistoryEntry(file, head, () => ReadResult(file));
    }

    private static ResultHead? ReadHead(string file)
    {
        try
        {
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0);
            return ResultHead.TryRead(stream);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            // Reading it whole tells what is wrong.
            return null;
        }
    }

    private static bool IsZip(string path) =>
        path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);

    private static bool IsEntry(string relative) =>
        relative.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
        && !relative.Split('/', '\\').Any(part => part.StartsWith('.'));

    private IEnumerable<HistoryEntry> ReadFolder()
    {
        if (!Directory.Exists(path))
        {
            throw new PerfOpsException(
                Exists ? $"{path} is a file. A history is a folder, or a .zip of one." : $"There is no history {path}."
            );
        }

        return Directory
            .GetFiles(path, "*", SearchOption.AllDirectories)
            .Where(file => IsEntry(Path.GetRelativePath(path, file)))
            .Select(ReadEntry)
            .OfType<HistoryEntry>();
    }

    private List<HistoryEntry> ReadZip()
    {
        using var archive = ZipFile.OpenRead(path);
        var entries = archive.Entries.Where(entry => IsEntry(entry.FullName)).ToList();
        if (entries.Sum(entry => (double)entry.Length) > ReadLimits.MaxArchiveBytes)
        {
            throw ReadLimits.TooLarge($"{path}, unpacked,", ReadLimits.MaxArchiveBytes);
        }

        return [.. entries.Select(ReadZipEntry).OfType<HistoryEntry>()];
    }

    private HistoryEntry? ReadZipEntry(ZipArchiveEntry entry)
    {
        var name = Path.Join(path, entry.FullName);
        using var packed = entry.Open();
        var bytes = TextFile.ReadBytes(packed, name, ReadLimits.MaxTextBytes);
        var result = ReadResult(name, () => TextFile.From(bytes, name, warn: null));
        return result is null ? null : new HistoryEntry(name, result);
    }

    [GeneratedRegex(@"^(\d{8}-\d{6})?-.*-[0-9a-f]{12}\.json$")]
    private static partial Regex OwnName();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex Unsafe();
}
