using ArchUnitNET.Domain;
using ArchUnitNET.Domain.Dependencies;
using ArchUnitNET.Loader;

namespace PerfOps.Tests.Support;

/// <summary>Which folder of <c>src</c> uses which, read from the built assemblies.</summary>
internal static class SourceFolders
{
    private static readonly string Root = Checkout.Path("src");

    /// <summary>Every source file, as a path from <c>src</c> with forward slashes.</summary>
    public static IReadOnlyList<string> Files { get; } =
    [
        .. Directory
            .GetFiles(Root, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Root, file).Replace('\\', '/'))
            .Where(file => file.Split('/')[1] is not ("bin" or "obj")),
    ];

    public static IReadOnlyList<FolderUse> Uses => field ??= FindUses();

    public static string Read(string file) => File.ReadAllText(Path.Combine(Root, file));

    public static string FolderOf(string file) => file[..file.LastIndexOf('/')];

    /// <summary>Whether a folder is another one, or lies beneath it.</summary>
    public static bool IsIn(this string folder, string parent) =>
        $"{folder}/".StartsWith($"{parent}/", StringComparison.Ordinal);

    private static List<FolderUse> FindUses()
    {
        var folderOfType = Files.ToDictionary(Path.GetFileNameWithoutExtension, FolderOf);
        var types = new ArchLoader().LoadFilteredDirectory(Checkout.Path("module/bin"), "PerfOps.*.dll").Build().Types;
        var uses =
            from type in types
            let user = OuterName(type)
            from used in type.Dependencies.SelectMany(TypesOf).Select(OuterName).Distinct()
            where folderOfType.ContainsKey(user) && folderOfType.ContainsKey(used)
            where folderOfType[user] != folderOfType[used]
            select new FolderUse(folderOfType[user], folderOfType[used], $"{user} uses {used}");
        return [.. uses.Distinct()];
    }

    // The loader takes the T of one generic type for that of another, so type parameters say nothing of uses.
    private static IEnumerable<IType> TypesOf(ITypeDependency dependency) =>
        dependency
            .TargetGenericArguments.Select(argument => argument.Type)
            .Append(dependency.Target)
            .Where(type => !type.IsGenericParameter);

    // The name of the top-level type that holds a type of ours, which is also that of its file.
    private static string OuterName(IType type) =>
        type.FullName.StartsWith("PerfOps.", StringComparison.Ordinal)
            ? type.FullName.Split('+', '/', '`', '<', '[', '&')[0].Split('.')[^1]
            : "";
}

/// <summary>One type's use of a type in another folder.</summary>
internal sealed record FolderUse(string From, string To, string Example)
{
    public override string ToString() => $"{From} -> {To} ({Example})";
}
