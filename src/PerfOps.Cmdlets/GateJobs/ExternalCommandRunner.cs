using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Formats.Results;
using PerfOps.Monitoring.Generator;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Scripting;

namespace PerfOps.GateJobs;

/// <summary>A team's own command, and the report file that it writes. Only a file that it wrote just now is read.</summary>
internal sealed class ExternalCommandRunner(PSCmdlet cmdlet)
{
    private const string CheckName = "the command succeeds";

    // The last program's exit code decides, as it does for a step of a CI job.
    private const string Runner = """
        param($Program, $Words)
        $global:LASTEXITCODE = 0
        $PSNativeCommandUseErrorActionPreference = $false
        if ($Program -is [string] -and $PSNativeCommandArgumentPassing -eq 'Legacy') {
            # The legacy way drops empty arguments and quotes.
            $PSNativeCommandArgumentPassing = 'Windows'
        }
        & $Program @Words | Out-Host
        $global:LASTEXITCODE
        $global:LASTEXITCODE = 0
        """;

    private readonly Arguments arguments = new(cmdlet);
    private readonly object[] words = Bind(new Arguments(cmdlet));

    public string Name => arguments["Name"]?.Text() ?? "suite";

    public string Pattern =>
        arguments["ResultPath"]?.Text()
        ?? throw new PerfOpsException("-Command needs -ResultPath: the report file that it writes.");

    public PerfResult Run()
    {
        var startedAt = DateTimeOffset.UtcNow;
        var before = arguments.Files(Pattern).Select(Stamp).ToHashSet();
        var failure = Execute();
        var found = arguments.Files(Pattern);
        var diagnostics = new DiagnosticBag();
        var result = found.FindAll(file => !before.Contains(Stamp(file))) switch
        {
            [var fresh] => diagnostics.Try(() => ResultImporter.Read(fresh))
                ?? Aborted($"Its report cannot be read. {diagnostics.Errors[0]}"),
            [] => Aborted(
                $"{(failure is null ? "The command" : $"The command {failure}, and")} wrote no {Pattern}{(found.Count > 0 ? ": what is there is from before it ran" : "")}."
            ),
            var several => Aborted(
                $"The command wrote {several.Count} files that match {Pattern}. Narrow -ResultPath to one."
            ),
        };

        // The report may not say when and on which commit it ran, which a history needs.
        var here = MachineInfo.Describe(arguments.Folder);
        var runs = result.Data.Runs.Select(run =>
            run with
            {
                Id = run.Id ?? Guid.NewGuid().ToString("N"),
                StartedAt = run.StartedAt ?? startedAt,
                Environment = run.Environment with
                {
                    Commit = run.Environment.Commit ?? here.Commit,
                    Branch = run.Environment.Branch ?? here.Branch,
                },
            }
        );
        result = new PerfResult(result.Data with { Name = Name, Runs = [.. runs] });
        return failure is null
            ? result
            : result.With([
                new CheckRow(SeriesSummary.TotalName, CheckName, CheckVerdict.Fail, $"the command {failure}."),
            ]);
    }

    private static (string, DateTime, long) Stamp(string file) =>
        (file, File.GetLastWriteTimeUtc(file), new FileInfo(file).Length);

    private PerfResult Aborted(string reason) =>
        new(
            Name,
            [
                new Run
                {
                    AbortReason = reason,
                    Environment = new(),
                    Series = [new SeriesData { Name = Name, Stated = new Dictionary<string, double>() }],
                    Timeline = [],
                    Warnings = [],
                },
            ]
        );

    /// <summary>A script block, or a program and its arguments.</summary>
    private static object[] Bind(Arguments arguments)
    {
        var command = arguments["Command"]!;
        if (command.Node is ObjectNode { Value: PortableScript script })
        {
            return [script.Block];
        }

        var words = CommandBinder.Words(command, arguments.SourceOf("Command"));
        if (words is not [var line])
        {
            return [.. words];
        }

        var shell = CommandBinder.ShellFor(command, line, arguments.Folder);
        return OperatingSystem.IsWindows() ? [shell, "/d", "/c", line] : [shell, "-c", line];
    }

    /// <returns>How it failed, or null.</returns>
    private string? Execute()
    {
        var (output, error) = CallerSessionInvoker.Invoke(ScriptBlock.Create(Runner), words[0], further: [words[1..]]);
        return error is not null ? $"failed ({error.TrimEnd('.')})"
            : output is [.., { BaseObject: int code and not 0 }] ? $"ended with exit code {code}"
            : null;
    }
}
