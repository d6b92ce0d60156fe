using System.Text.Json;
using System.Text.RegularExpressions;
using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Checks;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Finds the errors that a GraphQL server reports in a reply whose status is 200.</summary>
internal static partial class GraphQlErrors
{
    /// <returns>Null when there are none.</returns>
    public static StepFailure? Find(ReplyView reply)
    {
        try
        {
            if (
                Member(reply.Json, "errors") is not { ValueKind: JsonValueKind.Array } errors
                || errors.GetArrayLength() == 0
            )
            {
                return null;
            }

            // A code is one of few and safe to show. A message may quote anything.
            var code = Member(Member(errors[0], "extensions"), "code")?.ToString();
            var cause = code is not null && ErrorCode().IsMatch(code) ? $"GraphQL error {code}" : "GraphQL error";
            return new StepFailure(cause) { Seen = $"'{Member(errors[0], "message")}'" };
        }
        catch (Exception error) when (CheckFailures.Of(error) is { } unreadable)
        {
            return unreadable;
        }
    }

    private static JsonElement? Member(JsonElement? owner, string name) =>
        owner is { ValueKind: JsonValueKind.Object } table && table.TryGetProperty(name, out var value) ? value : null;

    [GeneratedRegex(@"^[A-Za-z_-]{1,40}\z")]
    private static partial Regex ErrorCode();
}
