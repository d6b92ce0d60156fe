using System.Globalization;

namespace PerfOps.Documents;

/// <summary>Where a value came from: a line of a file, or a parameter.</summary>
internal readonly record struct Location(string Source, int? Line = null)
{
    public PerfOpsException Error(string problem, Exception? cause = null) => new($"{this}: {problem}", cause);

    public override string ToString() => Line is null ? Source : $"{Source} line {Line}";
}

/// <summary>A value from a .psd1, JSON or YAML file or from a parameter, which remembers where it stood.</summary>
internal abstract record DataNode(Location At)
{
    public const int MaxDepth = 64;

    public static PerfOpsException TooDeep(Location at) => at.Error($"values are nested more than {MaxDepth} deep.");
}

internal sealed record MapEntry(string Key, Location At, DataNode Value)
{
    /// <summary>For a plan that is being written.</summary>
    public string? Comment { get; init; }
}

internal sealed record MapNode(Location At, IReadOnlyList<MapEntry> Entries) : DataNode(At)
{
    public DataNode? this[string key] =>
        Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase))?.Value;
}

internal sealed record ListNode(Location At, IReadOnlyList<DataNode> Items) : DataNode(At);

/// <summary>Something that only a parameter can hold, such as bytes, a script or a certificate.</summary>
internal sealed record ObjectNode(Location At, object Value) : DataNode(At);

/// <summary>A file that a parameter names, by its full path on the machine where it was given.</summary>
internal sealed record NamedFile(string Path);

internal enum ScalarKind
{
    Text,
    Number,
    Boolean,
    Null,

    /// <summary>Text from a secure string.</summary>
    Secret,
}

/// <param name="Text">The value as written, so that no digit is lost and no culture intrudes.</param>
internal sealed record ScalarNode(Location At, ScalarKind Kind, string Text) : DataNode(At)
{
    /// <summary>
    /// Set for a number that PowerShell may have made from an unquoted duration, as it makes 1 from 1.4s. It looks up
    /// the text that was typed, and gives null when that is lost.
    /// </summary>
    public Func<string?>? Literal { get; init; }

    public double? Number =>
        double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;
}
