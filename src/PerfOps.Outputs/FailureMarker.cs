using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PerfOps.Storage;

namespace PerfOps.Outputs;

/// <summary>
/// A small file that says since when a gate has failed, so that its next pass can say that it has recovered. A gate
/// that could not start leaves no result to tell that. Nothing that goes wrong here may cost an alert.
/// </summary>
/// <param name="gate">Tells the gate from others.</param>
/// <param name="history">It holds the file when it exists, since a CI job keeps nothing else.</param>
internal sealed class FailureMarker(string gate, string? history)
{
    private readonly string name =
        $".failing-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(gate)), 0, 6)}";

    /// <summary>Null when the gate's last run passed, or nothing is known of it.</summary>
    public DateTimeOffset? Since => Files.Select(Read).Min();

    private IEnumerable<string> Files =>
        new[] { Directory.Exists(history) ? history : null, UserData.Folder("alerts") }
            .OfType<string>()
            .Select(folder => Path.Combine(folder, name));

    public void Note(bool hasFailed, DateTimeOffset now)
    {
        try
        {
            if (!hasFailed)
            {
                Files.Where(File.Exists).ToList().ForEach(File.Delete);
            }
            else if (Since is null)
            {
                AtomicFile.Write(Files.First(), now.ToString("O", CultureInfo.InvariantCulture));
            }
        }
        catch (Exception error) when (error is PerfOpsException or IOException or UnauthorizedAccessException)
        {
            // The alert itself has been sent.
        }
    }

    private static DateTimeOffset? Read(string file)
    {
        try
        {
            return
                File.Exists(file)
                && DateTimeOffset.TryParse(File.ReadAllText(file), CultureInfo.InvariantCulture, out var since)
                ? since
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
