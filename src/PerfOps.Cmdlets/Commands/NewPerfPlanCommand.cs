using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.AccessLogs.Planning;
using PerfOps.Formats.Plans;
using PerfOps.Formats.Plans.Requests;
using PerfOps.Parameters;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Reports.Formats.Markdown;
using PerfOps.Scaffolding;
using PerfOps.Storage;
using PerfOps.Text;
using PerfOps.Thresholds;
using PerfOps.Values.WebRequests;

namespace PerfOps.Commands;

/// <summary>Writes a plan to start from, or a whole suite of them, for a URL or a description of requests.</summary>
[Cmdlet(VerbsCommon.New, "PerfPlan", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Uri))]
[OutputType(typeof(FileInfo))]
public sealed class NewPerfPlanCommand : PerfCmdlet
{
    private const string Heading =
        "A PerfOps plan. Check it with Test-PerfPlan, and preview it with Invoke-PerfScenario -WhatIf.";

    [Parameter(Mandatory = true, Position = 0)]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = nameof(Uri)), Alias("Url")]
    public string? Uri { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(From)), Alias("OpenApi", "Har")]
    public string? From { get; set; }

    [Parameter(ParameterSetName = nameof(From))]
    public SwitchParameter IncludeWrites { get; set; }

    [Parameter(ParameterSetName = nameof(From))]
    public string? LogFormat { get; set; }

    [Parameter(ParameterSetName = nameof(From)), PlanData(typeof(IDictionary))]
    public IDictionary? LogField { get; set; }

    [Parameter(ParameterSetName = nameof(From))]
    public string? Environment { get; set; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate / 10)]
    public double? NormalRate { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Slo { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process()
    {
        var path = Context.Paths.Resolve(Path);
        if (ReadOutline(path) is not { } outline)
        {
            return;
        }

        // The tests of a suite are meant for a deployment of production's size.
        var isStarter = NormalRate is null && Slo is null;
        outline = isStarter
            ? ServiceProposal.AddTo(outline, System.IO.Path.GetDirectoryName(path)!, Context.Paths.Folder)
            : outline;
        var files = isStarter ? StarterFiles(path, outline) : SuiteFiles(path, outline);
        foreach (var (name, text) in outline.Files)
        {
            files[System.IO.Path.GetFullPath(name, System.IO.Path.GetDirectoryName(path)!)] = text;
        }

        if (!Force && files.Keys.FirstOrDefault(System.IO.Path.Exists) is { } existing)
        {
            throw new PerfOpsException($"{existing} exists, so nothing was written. -Force replaces it.");
        }

        Context.WarnAll(outline.Notes);
        foreach (var (file, text) in files)
        {
            if (ShouldProcess(file, "Write"))
            {
                AtomicFile.Write(file, text);
                WriteObject(new FileInfo(file));
            }
        }
    }

    private static OrderedDictionary<string, string> StarterFiles(string path, PlanOutline outline) =>
        new() { [path] = PlanWriter.Write(StarterPlan.Compose(outline), [Heading, .. outline.Notes], path) };

    /// <returns>Null under -WhatIf when the requests would have to be fetched.</returns>
    private PlanOutline? ReadOutline(string planPath)
    {
        if (From is null)
        {
            return StarterPlan.FromUrl(Uri!);
        }

        var options = new ImportOptions(System.IO.Path.GetDirectoryName(planPath) ?? planPath)
        {
            CurrentFolder = Context.Paths.Folder,
            IncludeWrites = IncludeWrites,
            SplitPowerShell = WebRequestScript.Split,
            Environment = Environment?.IndexOfAny(['/', '\\']) >= 0 ? Context.Paths.Resolve(Environment) : Environment,
        };
        if (UrlTemplate.Join(null, From) is { } address)
        {
            return ShouldProcess(Secrets.SafeUrl(From), $"Fetch, and write {planPath}")
                ? PlanImporter.FetchAsync(address, options, Context.Stopped).GetAwaiter().GetResult()
                : null;
        }

        if (PlanImporter.IsCommand(From) && !File.Exists(System.IO.Path.Combine(options.CurrentFolder, From)))
        {
            return PlanImporter.ReadCommand(From, "-From", options);
        }

        // Text of several lines is no path, and an error about the path would quote it with its secrets.
        if (From.Contains('\n') || From.Contains("://", StringComparison.Ordinal))
        {
            throw new PerfOpsException(
                "-From takes a file, an http:// or https:// URL, or a command of curl or Invoke-WebRequest."
            );
        }

        var file = Context.Paths.Resolve(From);
        Context.Verbose($"Reading requests from {file}.");
        var files = Context.Paths.ResolveOrExpand(From);
        if (AccessLogBinder.IsStated(Context) || files.Exists(AccessLog.Recognises))
        {
            var feedFolder = $"{PlanBinder.NameOf(planPath)}.feeds";
            var log = AccessLogBinder.Open(Context, files, LogFormat);
            return LogPlanner.Read(log, IncludeWrites, feedFolder, Context.Stopped);
        }

        return PlanImporter.Read(files is [var only] ? only : file, options);
    }

    /// <summary>
    /// The text of each file by its path: a plan for each kind of test, and a page that describes them.
    /// </summary>
    private OrderedDictionary<string, string> SuiteFiles(string path, PlanOutline outline)
    {
        if ((NormalRate ?? outline.NormalRate) is not { } rate || Slo is null or [])
        {
            throw new PerfOpsException("Deriving tests needs both -NormalRate and -Slo.");
        }

        var suite = new TestSuite(outline, rate, [.. Slo.Select(RuleParser.Parse)]);
        var name = PlanBinder.NameOf(path);
        var first = new FileInfo(path);
        string PathOf(string fileName) => System.IO.Path.Combine(first.DirectoryName!, fileName);
        string FileNameOf(SuiteTest test) =>
            test == suite.Tests[0] ? first.Name : $"{name}.{test.Name}{first.Name[name.Length..]}";

        var files = new OrderedDictionary<string, string>();
        foreach (var test in suite.Tests)
        {
            files[PathOf(FileNameOf(test))] = PlanWriter.Write(suite.PlanOf(test), [Heading, .. outline.Notes], path);
        }

        files[PathOf($"{name}.test-plan.md")] = TestPlanPage.Render(name, outline, suite, FileNameOf);
        return files;
    }
}
