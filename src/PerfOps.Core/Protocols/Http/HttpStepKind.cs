using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Checks;

namespace PerfOps.Protocols.Http;

/// <summary>The keys of an HTTP step, which is any step with a Path.</summary>
internal sealed class HttpStepKind : IStepKind, IReadinessProbeReader
{
    public string Key => "Path";

    public string Description => "a Path";

    public IReadOnlyList<string> OptionalKeys { get; } =
    [.. RequestReader.Keys, "ExpectBody", "ExpectJson", "Expect", "Extract", .. PlanKeys.Polling];

    public Step Read(Fields step, PlanContext context, VariableScope variables) =>
        Read(step, context, variables, fallbackBase: null);

    public Step ReadProbe(
        Field waitFor,
        IReadOnlyList<Scenario> scenarios,
        PlanContext context,
        VariableScope variables
    )
    {
        // A plan of full URLs has no base URL, so the probe's path is taken to be on the host of its first request.
        var firstUrl = scenarios
            .SelectMany(one => one.Measured)
            .OfType<RequestStep>()
            .FirstOrDefault()
            ?.Request.Address;
        var origin = firstUrl is { Base: null, Example: { } example } ? new Uri(example, "/") : null;
        return Read(new Fields(waitFor, [(Key, waitFor)]), context, variables, origin);
    }

    // A plan that looks at the errors itself has decided what they mean.
    private static bool LooksAtErrors(ReplyChecks checks) =>
        checks
            .Selectors.OfType<JsonPathSelector>()
            .Any(selector => selector.Path?.StartsWith("$.errors", StringComparison.Ordinal) == true);

    /// <param name="fallbackBase">The base URL to use when none was stated.</param>
    private HttpStep Read(Fields step, PlanContext context, VariableScope variables, Uri? fallbackBase)
    {
        var path = step.Required(Key);
        var reader = new RequestReader(context, step, path);
        var request = reader.Read(variables, () => context.Urls.Read(path, fallbackBase));
        var operation = GraphQlOperation.Find(request);
        request.Checks = new ReplyChecksReader(context, RequestReader.Replies).Read(step, variables);
        request.FailsOnGraphQlErrors = operation is not null && !LooksAtErrors(request.Checks);
        var nameOfPath = reader.DefaultName(request.Method);
        return new HttpStep(operation?.Name ?? nameOfPath, reader.Identity(request.Method, request.Body), request)
        {
            FormerName = operation?.Name is null ? null : nameOfPath,
            IsQuery = operation?.OnlyReads == true,
            Polling = FlowReader.ReadPolling(step, context.Diagnostics),
        };
    }
}
