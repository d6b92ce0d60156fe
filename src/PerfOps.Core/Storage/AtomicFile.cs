using System.Text;
using PerfOps.Platforms;
using PerfOps.Text;

namespace PerfOps.Storage;

/// <summary>Writes a file whole or not at all, so that a failed write leaves the old content as it was.</summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write) => WithDraft(path, (target, draft) =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            Platform.Current.Replace(() => File.Move(draft, target, overwrite: true), Thread.Sleep);
        });

    /// <summary>Fails now, before a long run, if the file could not be written after it. Leaves no trace.</summary>
    public static void EnsureWritable(string path) => WithDraft(path, (target, draft) =>
        {
            var folder = Path.GetDirectoryName(target)!;
            while (!Path.Exists(folder) && Path.GetDirectoryName(folder) is { } parent)
            {
                folder = parent;
            }

            if (File.Exists(folder))
            {
                throw new IOException($"{folder} is a file, not a folder.");
            }

            File.Create(Path.Combine(folder, Path.GetFileName(draft)), 1, FileOptions.DeleteOnClose).Dispose();
        });

    private static void WithDraft(string path, Action<string, string> use)
    {
        string? draft = null;
        try
        {
            // Renaming over a link would replace the link, and leave the file that it names stale.
            var file = new FileInfo(path);
            var target = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
            if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target))
            {
                throw new IOException("It is a folder. Name a file.");
            }

            if (new FileInfo(target) is { Exists: true, IsReadOnly: true })
            {
                throw new IOException("The file is read-only.");
            }

            draft = Path.Combine(Path.GetDirectoryName(target)!, $".perfops-{UniqueIds.Full()}.tmp");
            use(target, draft);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last is how .NET reports a limit on file size.
            throw new PerfOpsException($"Cannot write {path}: {error.Message}", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
