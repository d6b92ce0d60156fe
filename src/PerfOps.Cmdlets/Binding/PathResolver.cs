using System.Management.Automation;

namespace PerfOps.Binding;

/// <summary>Resolves paths as PowerShell does: from its location, and through its drives.</summary>
internal sealed class PathResolver(PSCmdlet cmdlet)
{
    /// <summary>PowerShell's location in the file system.</summary>
    public string Folder => cmdlet.SessionState.Path.CurrentFileSystemLocation.ProviderPath;

    /// <summary>The full path of a file, which need not exist. Brackets are part of the name.</summary>
    public string Resolve(string? path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new PerfOpsException("The path is empty.");
        }

        var resolved = cmdlet.SessionState.Path.GetUnresolvedProviderPathFromPSPath(path, out var provider, out _);
        if (provider.Name != "FileSystem")
        {
            throw new PerfOpsException($"{path} is in the {provider.Name} provider, not in the file system.");
        }

        return resolved;
    }

    /// <summary>The same for a path that may not have been given.</summary>
    public string? ResolveOptional(string? path) => path is null ? null : Resolve(path);

    /// <summary>
    /// The files that a path with wildcards names right now, in order. A file of exactly that name wins.
    /// </summary>
    public List<string> Expand(string pattern)
    {
        try
        {
            var literal = Resolve(pattern);
            if (File.Exists(literal))
            {
                return [literal];
            }

            var matches = cmdlet.GetResolvedProviderPathFromPSPath(pattern, out _);
            return [.. matches.Where(File.Exists).Order(StringComparer.Ordinal)];
        }
        catch (ItemNotFoundException)
        {
            return [];
        }
    }

    /// <summary>The one path, or the files that its wildcards match, of which there must be some.</summary>
    public List<string> ResolveOrExpand(string? pattern)
    {
        var literal = Resolve(pattern);
        if (!WildcardPattern.ContainsWildcardCharacters(pattern))
        {
            return [literal];
        }

        var files = Expand(pattern!);
        if (files.Count == 0)
        {
            throw new PerfOpsException($"No file matches {literal}.");
        }

        return files;
    }
}
