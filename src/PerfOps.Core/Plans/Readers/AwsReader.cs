using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>
/// Reads the Aws table of a plan's Auth. What it leaves out comes from AWS's usual environment variables, and never
/// from a profile or a metadata service.
/// </summary>
internal sealed class AwsReader(PlanContext context)
{
    private TemplateReader Templates => context.Templates;

    public AwsCredentials Read(Fields auth)
    {
        var table = auth.Required("Aws");
        if (PlanKeys.Auth.FirstOrDefault(key => key != "Aws" && auth[key] is not null) is { } other)
        {
            throw auth.Required(other).Error($"give either Aws or {other}, not both.");
        }

        if (context.Setting("Queue") is not null)
        {
            throw table.Error("only HTTP requests are signed, and a Queue sends none.");
        }

        var fields = table.Map(PlanKeys.Aws, context.Diagnostics);
        string Stated(Field field) => Templates.ReadFixed(field).Trim();
        string OfEnvironment(string variable) =>
            Stated(table with { Node = new ScalarNode(table.At, ScalarKind.Text, $"{{{{env.{variable}}}}}") });

        // The keys belong together, so one from the plan is never paired with one from the environment.
        var statesKeys = (fields["AccessKeyId"] ?? fields["SecretAccessKey"]) is not null;
        var usesOlderRegion =
            Templates.Variable("AWS_REGION") is null && Templates.Variable("AWS_DEFAULT_REGION") is not null;
        var credentials = new AwsCredentials
        {
            Service = Stated(fields.Required("Service")),
            Region = fields["Region"] is { } region
                ? Stated(region)
                : OfEnvironment(usesOlderRegion ? "AWS_DEFAULT_REGION" : "AWS_REGION"),
            AccessKeyId = statesKeys ? Stated(fields.Required("AccessKeyId")) : OfEnvironment("AWS_ACCESS_KEY_ID"),
            SecretAccessKey = statesKeys
                ? Stated(fields.Required("SecretAccessKey"))
                : OfEnvironment("AWS_SECRET_ACCESS_KEY"),
            SessionToken = fields["SessionToken"] is { } token
                ? Stated(token)
                : (statesKeys ? null : Templates.Variable("AWS_SESSION_TOKEN")?.Trim()),
        };
        string?[] keys = [credentials.AccessKeyId, credentials.SecretAccessKey, credentials.SessionToken];
        string[] values = [credentials.Service, credentials.Region, .. keys.OfType<string>()];
        Templates.KeepSecrets(
            keys.OfType<string>().Where(key => !key.EndsWith(PlanContext.UnsetHost, StringComparison.Ordinal))
        );
        return Array.TrueForAll(values, value => value.Length > 0 && !value.AsSpan().ContainsAnyExceptInRange('!', '~'))
            ? credentials
            : throw table.Error("a value is empty, or holds a space or a character that is not ASCII.");
    }
}
