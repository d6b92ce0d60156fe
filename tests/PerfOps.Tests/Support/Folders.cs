using System.Runtime.CompilerServices;

namespace PerfOps.Tests.Support;

internal static class Checkout
{
    public static string Path(string relative) => System.IO.Path.GetFullPath(relative, Root());

    private static string Root([CallerFilePath] string source = "") =>
        System.IO.Path.GetFullPath("../../../..", source);
}

internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("perfops-").FullName;

    public string Path(string name) => System.IO.Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path(name)));
        File.WriteAllText(Path(name), text);
        return Path(name);
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
