using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using PerfOps.Formats.Plans;
using PerfOps.Formats.Plans.Requests;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Protocols;
using PerfOps.Scaffolding;

namespace PerfOps.Tests.Formats.Requests;

/// <summary>
/// Writes a plan from a source, and runs it once against a server on loopback that keeps what arrives.
/// </summary>
internal sealed class PlanTrial : IDisposable
{
    public TempFolder Folder { get; } = new();

    /// <summary>The environment of the run, apart from PERF_TEST_URL.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    public Func<Arrival, HttpResponse, Task> Answer { get; set; } = (_, _) => Task.CompletedTask;

    public PlanOutline Outline { get; private set; }

    public string Notes => string.Join('\n', Outline.Notes);

    /// <summary>The written plan, as YAML.</summary>
    public string Text => Written("plan.yaml");

    public void Dispose() => Folder.Dispose();

    public PlanTrial Import(string name, string text, string environment = null, bool includeWrites = true)
    {
        var options = new ImportOptions(Folder.Root) { IncludeWrites = includeWrites, Environment = environment };
        return Use(PlanImporter.Read(Folder.Write(name, text), options));
    }

    /// <summary>Holds the plan to what Test-PerfPlan checks, in YAML and in JSON.</summary>
    public PlanTrial Use(PlanOutline outline)
    {
        Outline = outline;
        Assert.Empty(Inspect(YamlParser.Parse(Text, "plan.yaml")));
        Assert.Empty(Inspect(JsonParser.Parse(Written("plan.json"), "plan.json")));
        Assert.DoesNotContain(Marks.Of("")[..^1], Text + Notes);
        return this;
    }

    /// <summary>Takes each scenario once, and requires that no request fails.</summary>
    public async Task<List<Arrival>> Run()
    {
        var arrivals = new ConcurrentQueue<Arrival>();
        await using var server = await Servers.Kestrel(async context =>
        {
            using var reader = new StreamReader(context.Request.Body);
            var arrival = new Arrival(
                $"{context.Request.Method} {context.Features.Get<IHttpRequestFeature>().RawTarget}",
                context.Request.Headers.ToDictionary(
                    one => one.Key,
                    one => one.Value.ToString(),
                    StringComparer.OrdinalIgnoreCase
                ),
                await reader.ReadToEndAsync()
            );
            arrivals.Enqueue(arrival);
            await Answer(arrival, context.Response);
        });
        var environment = Variables.ToDictionary(pair => pair.Key, pair => pair.Value.Replace("SERVER", server.Url()));
        environment["PERF_TEST_URL"] = server.Url();

        var result = await Make.Plan(
                Text,
                $"{{ Users: 1, Iterations: {Outline.Scenarios.Count} }}",
                environment,
                Folder.Root
            )
            .Run();

        Assert.Null(result.Causes());
        return [.. arrivals];
    }

    private string Written(string name) => PlanWriter.Write(StarterPlan.Compose(Outline), Outline.Notes, name);

    private IReadOnlyList<string> Inspect(DataNode plan)
    {
        var diagnostics = new DiagnosticBag();
        var environment = new PlanEnvironment(Folder.Root, _ => null, IsInspection: true)
        {
            StepKinds = ProtocolList.StepKinds,
        };
        PlanReader.TryRead(plan, "plan", new Field(PlanDocumentBuilder.Map(), "").OpenMap(), environment, diagnostics);
        return diagnostics.Errors;
    }
}

/// <param name="Line">The method and the target, as they were sent.</param>
internal sealed record Arrival(string Line, Dictionary<string, string> Headers, string Body)
{
    public string this[string header] => Headers.GetValueOrDefault(header);

    public override string ToString() => $"{Line} {Body}".TrimEnd();
}
