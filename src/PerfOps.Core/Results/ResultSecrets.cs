using System.Text.Json;
using System.Text.Json.Nodes;
using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>
/// The boundary that every result passes as it is made, whether it was measured, imported, merged or opened. Files,
/// reports, CI summaries and webhooks are all written from results, so none of them needs to mask.
/// </summary>
/// <remarks>A series' name is masked where it is given, since names tell series apart.</remarks>
internal sealed class ResultSecrets
{
    private readonly Secrets secrets = Secrets.OfEnvironment();

    public static ResultData Mask(ResultData data) => new ResultSecrets().Masked(data);

    private ResultData Masked(ResultData data) =>
        data with
        {
            Runs = [.. data.Runs.Select(Masked)],
            Checks = [.. data.Checks.Select(check => check.Copy(Masked(check.Reason), rule: Masked(check.Rule)))],
            Warnings = [.. data.Warnings.Select(Masked)],
        };

    private Run Masked(Run run) =>
        run with
        {
            AbortReason = MaskedOrNull(run.AbortReason),
            Warnings = [.. run.Warnings.Select(Masked)],
            Series = [.. run.Series.Select(Masked)],
            Journeys = run.Journeys?.Select(Masked).ToList(),
            Hosts = run.Hosts?.Select(host => host with { Problem = MaskedOrNull(host.Problem) }).ToList(),
        };

    private SeriesData Masked(SeriesData series)
    {
        if (series is { Errors: null or [], Parameters: null, StatusCodes: null, Samples: null })
        {
            return series;
        }

        return series with
        {
            Errors = series.Errors?.Select(Masked).ToList(),
            Samples = series.Samples?.Select(Masked).ToList(),
            StatusCodes = series
                .StatusCodes?.GroupBy(pair => MaskedStatus(pair.Key), pair => pair.Value)
                .ToDictionary(same => same.Key, same => same.Sum()),
            Parameters = series.Parameters is { } parameters ? Masked(parameters) : null,
        };
    }

    private ErrorGroup Masked(ErrorGroup group) =>
        group with
        {
            Cause = Masked(group.Cause),
            Example = MaskedOrNull(group.Example),
        };

    private RequestSample Masked(RequestSample sample) =>
        sample with
        {
            Status = sample.Status is null ? null : MaskedStatus(sample.Status),
            Failure = MaskedOrNull(sample.Failure),
        };

    private JsonElement Masked(JsonElement parameters)
    {
        if (!HoldsSecret("", parameters))
        {
            return parameters;
        }

        using var masked = JsonDocument.Parse(Masked("", parameters)!.ToJsonString());
        return masked.RootElement.Clone();
    }

    private bool HoldsSecret(string name, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value.EnumerateObject().Any(member => HoldsSecret(member.Name, member.Value)),
            JsonValueKind.Array => value.EnumerateArray().Any(item => HoldsSecret(name, item)),
            JsonValueKind.String => MaskedParameter(name, value.GetString()!) != value.GetString(),
            _ => false,
        };

    private JsonNode? Masked(string name, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => new JsonObject(
                value
                    .EnumerateObject()
                    .DistinctBy(member => member.Name)
                    .Select(member => KeyValuePair.Create(member.Name, Masked(member.Name, member.Value)))
            ),
            JsonValueKind.Array => new JsonArray([.. value.EnumerateArray().Select(item => Masked(name, item))]),
            JsonValueKind.String => JsonValue.Create(MaskedParameter(name, value.GetString()!)),
            _ => JsonValue.Create(value),
        };

    // A tolerance file selects series by parameters such as auth = basic, so plain words stay.
    private string MaskedParameter(string name, string value) =>
        value.Length > 0 && !CredentialPatterns.IsOrdinary(value) && SecretNames.IsCredential(name)
            ? Secrets.Mask
            : Masked(value);

    private string MaskedStatus(string status) => status.Length <= 3 ? status : Masked(status);

    private string? MaskedOrNull(string? text) => text is null ? null : Masked(text);

    private string Masked(string text) => secrets.RedactMessage(text);
}
