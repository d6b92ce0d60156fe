using PerfOps.Binding.Options;
using PerfOps.Engine.RequestLogs;
using PerfOps.Plans;

namespace PerfOps.Binding;

/// <summary>Checks -RequestLog against a plan, so that a log which would lack requests is refused.</summary>
internal static class RequestLogBinder
{
    /// <returns>The log's full path; null when none is wanted.</returns>
    public static string? Bind(CmdletContext context, Plan plan, bool isRemote)
    {
        if (context.Paths.ResolveOptional(context.Read<RequestLogOptions>().RequestLog) is not { } path)
        {
            return null;
        }

        _ = RequestLogWriter.IsJson(path);
        var refusal =
            isRemote ? "sees only the requests of this machine. On several hosts, give each -Shard a log of its own"
            : plan.AllSteps.Any(step => step is BrokerStep)
                ? "has no rows for messages, so it does not go with a broker"
            : context.HasRequestLog ? "holds one test, and a second would overwrite it. Give each plan a log of its own"
            : null;
        return refusal is null ? path : throw new PerfOpsException($"-RequestLog {refusal}.");
    }
}
