using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;

namespace PerfOps.Protocols.Http;

/// <summary>The keys of an HTTP step, which is any step with a Path.</summary>
internal sealed class HttpStepKind : IStepKind, IReadinessProbeReader
{
    public string Key => "Path";

    public string Description => "a Path";

    public IReadOnlyList<string> OptionalKeys { get; } =
    [
        "Method",
        "Headers",
        "Body",
        "Json",
        "Form",
        "Multipart",
        "File",
        "ContentType",
        "ExpectStatus",
        "ExpectBody",
        "ExpectJson",
        "Expect",
        "Extract",
        .. PlanKeys.Polling,
    ];

    public Step Read(Fields step, PlanContext context, VariableScope variables) =>
        new HttpStepReader(context).Read(step, variables);

    public Step ReadProbe(
        Field waitFor,
        IReadOnlyList<Scenario> scenarios,
        PlanContext context,
        VariableScope variables
    )
    {
        // A plan of full URLs has no base URL, so the probe's path is taken to be on the host of its first request.
        var firstUrl = scenarios.SelectMany(one => one.Measured).OfType<HttpStep>().FirstOrDefault()?.Request.Address;
        var origin = firstUrl is { Base: null, Example: { } example } ? new Uri(example, "/") : null;
        return new HttpStepReader(context).Read(new Fields(waitFor, [(Key, waitFor)]), variables, origin);
    }
}
