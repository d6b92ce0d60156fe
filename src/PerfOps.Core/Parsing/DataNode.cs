namespace PerfOps.Parsing;

/// <summary>A value from a .psd1, JSON or YAML file or from a parameter, which remembers where it stood.</summary>
internal abstract record DataNode(Location At)
{
    public const int MaxDepth = 64;

    public static PerfOpsException TooDeep(Location at) => at.Error($"values are nested more than {MaxDepth} deep.");
}
