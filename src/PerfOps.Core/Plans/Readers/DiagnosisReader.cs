using PerfOps.Parsing;

namespace PerfOps.Plans.Readers;

/// <summary>Reads the keys Explain and Telemetry.</summary>
internal sealed class DiagnosisReader(PlanContext context)
{
    public DiagnosisSettings Read(Plan plan)
    {
        var explain = context.Setting("Explain");
        var settings = new DiagnosisSettings { Explain = explain?.Boolean() };
        if (settings.Explain == true && plan.Queue is not null)
        {
            throw explain!.Error("this follows requests into a service, so it does not go with a Queue.");
        }

        if (context.Plan["Telemetry"]?.Map(PlanKeys.Telemetry) is not { } sources)
        {
            return settings;
        }

        if (sources["Profile"] is { } profile && context.Plan["Service"] is null)
        {
            throw profile.Error("this file is read when the plan's Service has stopped, and the plan has none.");
        }

        // A Service is told of a port of its own, and one that is skipped writes no profile.
        var isStarted = plan.Service is not null;
        return settings with
        {
            Port = isStarted ? null : (int?)sources["Port"]?.Whole(1, ushort.MaxValue),
            TracesFile = PathOf(sources["Traces"]) is { } traces
                ? Path.GetFullPath(traces, Path.GetFullPath(context.Folder))
                : null,
            ProfileFile = isStarted ? PathOf(sources["Profile"]) : null,
        };
    }

    // Plans travel between Windows and Linux.
    private string? PathOf(Field? field) =>
        field is null ? null
        : context.Templates.ReadFixed(field) is [_, ..] written && !written.Contains('\0')
            ? written.Replace('\\', Path.DirectorySeparatorChar)
        : throw field.Error("give the name of a file.");
}
