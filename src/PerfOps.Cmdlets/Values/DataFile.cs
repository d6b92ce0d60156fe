using PerfOps.Parsing;
using PerfOps.Storage;

namespace PerfOps.Values;

/// <summary>Opens a plan or a tolerance file in any of the three notations.</summary>
internal static class DataFile
{
    private const int MaxCharacters = 16 * 1024 * 1024;

    public static bool HasKnownExtension(string path) => ParserFor(path) is not null;

    public static DataNode Read(string path, Action<string> warn)
    {
        var name = Path.GetFileName(path);
        var text = TextFile.Read(path, warn);
        var parse = ParserFor(path) ?? throw new PerfOpsException($"{name} must be a .psd1, .json or .yaml file.");

        CodeFence.Refuse(text, name);
        if (text.Length <= MaxCharacters)
        {
            return parse(text, name);
        }

        throw new PerfOpsException($"{name} is larger than the limit of 16 MB.");
    }

    private static Func<string, string, DataNode>? ParserFor(string path) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PSD1" => (text, name) => new Psd1Parser(name).Parse(text),
            ".JSON" => JsonParser.Parse,
            ".YAML" or ".YML" => YamlParser.Parse,
            _ => null,
        };
}
