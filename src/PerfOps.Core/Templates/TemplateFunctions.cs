namespace PerfOps.Templates;

/// <summary>Every function that a placeholder can call. None of them reads a file, the network or any code.</summary>
internal static class TemplateFunctions
{
    private static readonly OrderedDictionary<string, TemplateFunction> ByName = new(
        Placeholders
            .Functions.Concat(TextFunctions.All)
            .Concat(TimeFunctions.All)
            .Concat(NumberFunctions.All)
            .Concat(ByteFunctions.All)
            .Select(function => KeyValuePair.Create(function.Name, function)),
        StringComparer.OrdinalIgnoreCase
    );

    public static IEnumerable<string> Names => ByName.Keys;

    public static TemplateFunction? Find(string name) => ByName.GetValueOrDefault(name);
}
