using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Formats.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Reports.Formats.Markdown;
using PerfOps.Scaffolding;
using PerfOps.Storage;
using PerfOps.Thresholds;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.New, "PerfPlan", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Uri))]
[OutputType(typeof(FileInfo))]
public sealed class NewPerfPlanCommand : PerfCmdlet
{
    [Parameter(Mandatory = true, Position = 0)]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = nameof(Uri)), Alias("Url")]
    public string? Uri { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(From)), Alias("OpenApi", "Har")]
    public string? From { get; set; }

    [Parameter(ParameterSetName = nameof(From))]
    public SwitchParameter IncludeWrites { get; set; }

    [Parameter]
    public object? NormalRate { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Slo { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process()
    {
        var outline = From is null ? StarterPlan.FromUrl(Uri!) : PlanImporter.Read(ResolvePath(From), IncludeWrites);
        var files = Compose(ResolvePath(Path), outline).ToList();
        if (!Force && files.Find(file => System.IO.Path.Exists(file.Path)).Path is { } existing)
        {
            throw new PerfOpsException($"{existing} exists, so nothing was written. -Force replaces it.");
        }

        Warn(outline.Notes);
        foreach (var (path, text) in files.Where(file => ShouldProcess(file.Path, "Write")))
        {
            AtomicFile.Write(path, text);
            WriteObject(new FileInfo(path));
        }
    }

    private IEnumerable<(string Path, string Text)> Compose(string path, PlanOutline outline)
    {
        string[] heading =
        [
            "A PerfOps plan. Check it with Test-PerfPlan, and preview it with Invoke-PerfScenario -WhatIf.",
            .. outline.Notes,
        ];
        if (NormalRate is null && Slo is null)
        {
            return [(path, PlanWriter.Write(StarterPlan.Compose(outline), heading, path))];
        }

        if (Arguments[nameof(NormalRate)]?.Number(0.001, LoadReader.MaxRate / 10) is not { } rate || Slo is null or [])
        {
            throw new PerfOpsException("Deriving tests needs both -NormalRate and -Slo.");
        }

        var suite = new TestSuite(outline, rate, [.. Slo.Select(RuleParser.Parse)]);
        var name = PlanBinder.NameOf(path);
        var file = new FileInfo(path);
        string Beside(string other) => System.IO.Path.Combine(file.DirectoryName!, other);
        string FileOf(SuiteTest test) =>
            test == suite.Tests[0] ? file.Name : $"{name}.{test.Name}{file.Name[name.Length..]}";

        return suite
            .Tests.Select(test => (Beside(FileOf(test)), PlanWriter.Write(suite.PlanOf(test), heading, path)))
            .Append((Beside($"{name}.test-plan.md"), TestPlanPage.Render(name, outline, suite, FileOf)));
    }
}
