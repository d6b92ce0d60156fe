using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Checks;

/// <summary>
/// Checks one answer and takes values from it. Its errors never quote the answer, which may hold a secret.
/// </summary>
internal sealed class ResponseChecker(HttpReply response, Iteration iteration) : IDisposable
{
    private JsonDocument? json;

    public StepFailure? Inspect(Expectation[] expectations, Extraction[] extractions)
    {
        try
        {
            foreach (var expectation in expectations)
            {
                if (!Holds(expectation))
                {
                    return new StepFailure($"Unexpected {expectation.Label}");
                }
            }

            foreach (var (variable, selector) in extractions)
            {
                if (Find(selector) is not { } value || value is "")
                {
                    return new StepFailure($"Nothing to extract for '{variable}'");
                }

                iteration.Data[variable] = value;
            }

            return null;
        }
        catch (RegexParseException)
        {
            return new StepFailure("A value does not fit its place in a regular expression");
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

    public void Dispose() => json?.Dispose();

    private bool Holds(Expectation expectation) =>
        (expectation.Selector, expectation.Value?.Render(iteration)) switch
        {
            (JsonPathSelector selector, { } expected) => Matches(selector) is [_, ..] found
                && found.All(value => JsonText.AreEqual(value, JsonText.VariableOf(JsonNode.Parse(expected)))),
            (BodySelector, { } expected) => response.Text.Contains(expected, StringComparison.Ordinal),
            var (selector, _) => Find(selector) is not null,
        };

    private object? Find(ResponseSelector selector) =>
        selector switch
        {
            HeaderSelector header => response.Header(header.Name),
            RegexSelector regex => regex.Find(response.Text, iteration),
            JsonPathSelector path => Matches(path) is [var first, ..] ? first : null,
            _ => response.Text,
        };

    private object?[] Matches(JsonPathSelector selector)
    {
        json ??= response.ParseJson();
        return selector.Select(json.RootElement, iteration);
    }
}
