using System.Text.RegularExpressions;

namespace PerfOps.Tests;

public partial class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayImport = new()
    {
        ["Results"] = [],
        ["Statistics"] = [],
        ["Text"] = [],
        ["Demo"] = [],
        ["Documents"] = ["Results", "Text"],
        ["Storage"] = ["Results"],
        ["Gates"] = ["Results", "Statistics", "Text"],
        ["History"] = ["Results", "Statistics", "Storage", "Gates"],
        ["Gating"] = ["Results", "Text", "Gates", "History", "Plans", "Running"],
        ["Duels"] = ["Results", "Plans", "Gates", "Load", "Benchmarks", "Running"],
        ["Templates"] = ["Text", "Documents"],
        ["Plans"] = ["Results", "Text", "Documents", "Storage", "Templates", "Gates"],
        ["Authoring"] = ["Results", "Text", "Documents", "Templates", "Gates", "Plans"],
        ["Analysis"] = ["Results", "Statistics", "Text", "Plans"],
        ["Load"] = ["Results", "Text", "Templates", "Plans"],
        ["Http"] = ["Results", "Text", "Templates", "Plans", "Load"],
        ["Lean"] = ["Results", "Text", "Plans", "Load", "Http"],
        ["Scripts"] = ["Results", "Plans", "Load"],
        ["Benchmarks"] = ["Results", "Text", "Analysis", "Load"],
        ["Watching"] = ["Results", "Text", "Plans", "Load", "Http", "Scripts"],
        ["Running"] =
        [
            "Results",
            "Text",
            "Documents",
            "Plans",
            "Gates",
            "Analysis",
            "Load",
            "Http",
            "Scripts",
            "Watching",
            "Demo",
            "Lean",
        ],
    };

    [Fact]
    public void Folders_of_the_core_import_only_those_below_them()
    {
        var folders = Directory
            .GetDirectories(Checkout.Path("src/PerfOps.Core"))
            .Select(Path.GetFileName)
            .Where(name => name is not ("bin" or "obj"));
        Assert.Equal(MayImport.Keys.Order(), folders.Order());

        var breaches =
            from folder in MayImport.Keys
            from file in Directory.GetFiles(
                Checkout.Path($"src/PerfOps.Core/{folder}"),
                "*.cs",
                SearchOption.AllDirectories
            )
            from import in Import().Matches(File.ReadAllText(file)).Select(match => match.Groups["folder"].Value)
            where import != folder && MayImport.ContainsKey(import) && !MayImport[folder].Contains(import)
            select $"{folder}/{Path.GetFileName(file)} imports {import}";
        Assert.Empty(breaches);
    }

    [Fact]
    public void The_load_engine_knows_no_protocol() =>
        Assert.DoesNotContain(Directory.GetFiles(Checkout.Path("src/PerfOps.Core/Load")), file =>
            Protocol().IsMatch(File.ReadAllText(file))
        );

    [Theory]
    [InlineData("PerfOps.Core", new string[0])]
    [InlineData("PerfOps.Cluster", new[] { "PerfOps.Core" })]
    [InlineData("PerfOps.Formats", new[] { "PerfOps.Core" })]
    [InlineData("PerfOps.Messaging", new[] { "PerfOps.Core" })]
    [InlineData("PerfOps.Reports", new[] { "PerfOps.Core" })]
    public void References_point_down_and_never_at_PowerShell(string assembly, string[] expected) =>
        Assert.Equal(
            expected,
            System
                .Reflection.Assembly.Load(assembly)
                .GetReferencedAssemblies()
                .Select(reference => reference.Name)
                .Where(name => name.Contains("PerfOps") || name.Contains("Automation") || name.Contains("AspNetCore"))
        );

    [GeneratedRegex(@"\bPerfOps\.(?<folder>\w+)")]
    private static partial Regex Import();

    [GeneratedRegex(@"Http|System\.Net|RequestStep")]
    private static partial Regex Protocol();
}
