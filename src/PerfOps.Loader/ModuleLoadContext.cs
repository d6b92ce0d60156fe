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
        // An image that was compiled ahead of time serves only its own platform.
        var file = assemblyName.Name + ".dll";
        var image = Path.Combine(folder, "ready", Platform(), file);
        var path = File.Exists(image) ? image : Path.Combine(folder, file);
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    // pwsh looks for native libraries only in the default context.
    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        var file = $"{unmanagedDllName.Split('-')[^1]}.{NativeNaming().Extension}";
        var path = Path.Combine(folder, "native", Platform(), file);
        return File.Exists(path) ? LoadUnmanagedDllFromPath(path) : 0;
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
