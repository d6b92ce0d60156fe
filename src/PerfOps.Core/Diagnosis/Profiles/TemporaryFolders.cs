namespace PerfOps.Diagnosis.Profiles;

/// <summary>Clears up after a profiler.</summary>
internal static class TemporaryFolders
{
    public static void Delete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A file that is still being written stays behind, which is better than losing the result.
        }
    }
}
