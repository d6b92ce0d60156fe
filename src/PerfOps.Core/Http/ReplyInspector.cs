using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Templates;

namespace PerfOps.Http;

/// <summary>Checks one answer and takes values from it. Its errors never quote the answer, which may hold a secret.</summary>
internal sealed class ReplyInspector(Reply reply, Iteration iteration)
{
    private JsonNode? json;

    public Failure? Inspect(RequestStep step)
    {
        try
        {
            if (step.Expectations.FirstOrDefault(expectation => !Holds(expectation)) is { } unmet)
            {
                return new Failure($"Unexpected {unmet.Label}");
            }

            foreach (var (variable, probe) in step.Extractions)
            {
                if (Find(probe) is not { } value || value is "")
                {
                    return new Failure($"Nothing to extract for '{variable}'");
                }

                iteration.Data[variable] = value;
            }

            return null;
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            return new Failure("The body is not JSON");
        }
        catch (Exception error) when (error is InvalidDataException or InvalidOperationException)
        {
            return new Failure("Unreadable body", error.Message);
        }
        catch (RegexMatchTimeoutException)
        {
            return new Failure("A regular expression took too long");
        }
    }

    // A value from a CSV feed is always text, so "7" may stand for 7.
    private static bool AreEqual(JsonNode? actual, JsonNode? expected) =>
        JsonNode.DeepEquals(actual, expected)
        || (actual is JsonValue && expected is JsonValue && actual.ToString() == expected.ToString());

    private bool Holds(Expectation expectation) =>
        (expectation.Probe, expectation.Value?.Render(iteration)) switch
        {
            (JsonProbe probe, { } expected) => Matches(probe) is [_, ..] found
                && found.TrueForAll(node => AreEqual(node, JsonNode.Parse(expected))),
            (BodyProbe, { } expected) => reply.Text.Contains(expected, StringComparison.Ordinal),
            var (probe, _) => Find(probe) is not null,
        };

    private object? Find(Probe probe) =>
        probe switch
        {
            HeaderProbe header => reply.Header(header.Name),
            RegexProbe regex => regex.Pattern.Match(reply.Text) is { Success: true } match
                ? match.Groups[match.Groups.Count > 1 ? 1 : 0].Value
                : null,
            JsonProbe path => Matches(path).FirstOrDefault() switch
            {
                null => null,
                var node when node.GetValueKind() == JsonValueKind.String => node.GetValue<string>(),
                JsonValue number when number.TryGetValue<long>(out var whole) => whole,
                JsonValue flag when flag.TryGetValue<bool>(out var truth) => truth,
                var node => new JsonText(node.ToJsonString()),
            },
            _ => reply.Text,
        };

    private List<JsonNode?> Matches(JsonProbe probe) =>
        [.. probe.Path.Evaluate(json ??= JsonNode.Parse(reply.Text)).Matches.Select(match => match.Value)];
}
