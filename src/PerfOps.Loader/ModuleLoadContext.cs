using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace PerfOps.Loader;

/// <summary>
/// Holds the module and its dependencies apart from the rest of the process, so that another module's version of a
/// library neither replaces ours nor is replaced by it. Each library loads when it is first used.
/// </summary>
internal sealed class ModuleLoadContext(string folder) : AssemblyLoadContext("PerfOps")
{
    // One context for each copy of the module, so that its types stay the same across imports and runspaces.
    private static readonly ConcurrentDictionary<string, ModuleLoadContext> Contexts = new();

    /// <summary>Called by PerfOps.psm1.</summary>
    public static Assembly Open(string folder, string name) =>
        Contexts.GetOrAdd(folder, _ => new ModuleLoadContext(folder)).LoadFromAssemblyName(new AssemblyName(name));

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        var file = assemblyName.Name + ".dll";
        var path = Path.Combine(folder, file);
        return File.Exists(path)
            ? LoadImage(Path.Combine(folder, "ready", Platform(), file)) ?? LoadFromAssemblyPath(path)
            : null;
    }

    // pwsh looks for native libraries only in the default context.
    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        var file = $"{unmanagedDllName.Split('-')[^1]}.{NativeNaming().Extension}";
        var path = Path.Combine(folder, "native", Platform(), file);
        return File.Exists(path) ? LoadUnmanagedDllFromPath(path) : 0;
    }

    /// <summary>An image that was compiled ahead of time; null when there is none that this machine can run.</summary>
    private Assembly? LoadImage(string path)
    {
        try
        {
            // The runtime remembers an image of another machine as the assembly, and would then load no other.
            return File.Exists(path) && MachineOf(path) == OwnMachine() ? LoadFromAssemblyPath(path) : null;
        }
        catch (Exception error) when (error is BadImageFormatException or IOException)
        {
            return null;
        }
    }

    private static int MachineOf(string image)
    {
        const int PlaceOfHeaderOffset = 0x3C;
        const int SignatureLength = 4;
        using var file = new BinaryReader(File.OpenRead(image));
        file.BaseStream.Position = PlaceOfHeaderOffset;
        file.BaseStream.Position = (long)file.ReadUInt32() + SignatureLength;
        return file.ReadUInt16();
    }

    // An image's machine type is that of its processor, mixed with a number for its system.
    private static int OwnMachine()
    {
        var processor = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 0xAA64 : 0x8664;
        var system =
            OperatingSystem.IsWindows() ? 0
            : OperatingSystem.IsMacOS() ? 0x4644
            : 0x7B79;
        return processor ^ system;
    }

    private static string Platform() =>
        $"{NativeNaming().System}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    private static (string System, string Extension) NativeNaming()
    {
        if (OperatingSystem.IsWindows())
        {
            return ("win", "dll");
        }

        return OperatingSystem.IsMacOS() ? ("osx", "dylib") : ("linux", "so");
    }
}
