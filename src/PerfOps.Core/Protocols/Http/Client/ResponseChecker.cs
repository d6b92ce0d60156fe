using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Checks one answer and takes values from it. Its errors never quote the answer, which may hold a secret.
/// </summary>
internal sealed class ResponseChecker(BufferedResponse response, Iteration iteration)
{
    private JsonNode? json;

    public StepFailure? Inspect(RequestTemplate template)
    {
        try
        {
            if (template.Expectations.FirstOrDefault(expectation => !Holds(expectation)) is { } unmet)
            {
                return new StepFailure($"Unexpected {unmet.Label}");
            }

            foreach (var (variable, selector) in template.Extractions)
            {
                if (Find(selector) is not { } value || value is "")
                {
                    return new StepFailure($"Nothing to extract for '{variable}'");
                }

                iteration.Data[variable] = value;
            }

            return null;
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            return new StepFailure("The body is not JSON");
        }
        catch (Exception error) when (error is InvalidDataException or InvalidOperationException)
        {
            return new StepFailure("Unreadable body", error.Message);
        }
        catch (RegexMatchTimeoutException)
        {
            return new StepFailure("A regular expression took too long");
        }
    }

    // A value from a CSV feed is always text, so "7" may stand for 7.
    private static bool AreEqual(JsonNode? actual, JsonNode? expected) =>
        JsonNode.DeepEquals(actual, expected)
        || (actual is JsonValue && expected is JsonValue && actual.ToString() == expected.ToString());

    private bool Holds(Expectation expectation) =>
        (expectation.Selector, expectation.Value?.Render(iteration)) switch
        {
            (JsonPathSelector selector, { } expected) => Matches(selector) is [_, ..] found
                && found.TrueForAll(node => AreEqual(node, JsonNode.Parse(expected))),
            (BodySelector, { } expected) => response.Text.Contains(expected, StringComparison.Ordinal),
            var (selector, _) => Find(selector) is not null,
        };

    private object? Find(ResponseSelector selector) =>
        selector switch
        {
            HeaderSelector header => response.Header(header.Name),
            RegexSelector regex => regex.Pattern.Match(response.Text) is { Success: true } match
                ? match.Groups[match.Groups.Count > 1 ? 1 : 0].Value
                : null,
            JsonPathSelector path => Matches(path).FirstOrDefault() switch
            {
                null => null,
                var node when node.GetValueKind() == JsonValueKind.String => node.GetValue<string>(),
                JsonValue number when number.TryGetValue<long>(out var whole) => whole,
                JsonValue flag when flag.TryGetValue<bool>(out var truth) => truth,
                var node => new JsonText(node.ToJsonString()),
            },
            _ => response.Text,
        };

    private List<JsonNode?> Matches(JsonPathSelector selector)
    {
        json ??= JsonNode.Parse(response.Text);
        return [.. selector.Path.Evaluate(json).Matches.Select(match => match.Value)];
    }
}
