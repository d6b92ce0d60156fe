using System.Text;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a plan's settings for TLS, proxies and authentication.</summary>
internal sealed class ConnectionReader(PlanContext context)
{
    private TemplateReader Templates => context.Templates;

    public static string Basic(string userAndPassword) =>
        "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(userAndPassword));

    public ConnectionSettings Read()
    {
        var diagnostics = context.Diagnostics;
        var auth = diagnostics.Try(() => context.Setting("Auth")?.Map(PlanKeys.Auth, diagnostics));
        var kind =
            auth is null || auth["Aws"] is not null
                ? null
                : diagnostics.Try(() =>
                    auth.OneOf("Bearer", auth["TokenUri"] is null ? "User" : "TokenUri")?.Key
                    ?? throw auth.Owner.Error("give Bearer, or User, or TokenUri, or Aws.")
                );
        var version = diagnostics.Try(() =>
            context.Setting("HttpVersion")?.Choice("HTTP version", ["1.1", "2", "2.0"])
        );
        var certificates = diagnostics.Try(() =>
            context.Setting("Certificate") is { } field ? new CertificateReader(context).Read(field) : null
        );
        return new ConnectionSettings
        {
            Permits = context.Permits,
            HttpVersion = version is "2" or "2.0" ? new(2, 0) : new(1, 1),
            HttpEngine = context.Read("Engine", field => field.Choice<HttpEngine>("engine")) ?? HttpEngine.Auto,
            SkipCertificateCheck = context.Read("SkipCertificateCheck", field => field.Boolean()) ?? false,
            UseDefaultCredentials = context.Read("UseDefaultCredentials", field => field.Boolean()) ?? false,
            SendsTraceparent = context.Read("Traceparent", field => field.Boolean()) ?? false,
            Certificate = certificates?[0],
            CertificateIssuers = [.. certificates?.Skip(1) ?? []],
            CaFile = diagnostics.Try(() =>
                context.Setting(CertificateValidator.Key) is { } file
                    ? context.Open(file, CertificateValidator.Check)
                    : null
            ),
            Proxy = diagnostics.Try(() => context.Setting("Proxy") is { } field ? context.Urls.ReadFixed(field) : null),
            Authorization = kind is "Bearer" or "User" ? diagnostics.Try(() => ReadAuthorization(auth!)) : null,
            OAuth = kind is "TokenUri" ? diagnostics.Try(() => ReadOAuth(auth!)) : null,
            Aws = auth?["Aws"] is null ? null : diagnostics.Try(() => new AwsReader(context).Read(auth)),
        };
    }

    private Template ReadAuthorization(Fields auth)
    {
        if (auth["Parameters"] is { } parameters)
        {
            throw parameters.Error("these are sent to a TokenUri, and there is none.");
        }

        if (auth["Bearer"] is { } token)
        {
            var bearer = Templates.ReadWhole(token, Escapes.Header);
            Templates.KeepSecret(bearer.Constant);
            return Template.Join("Bearer ", bearer);
        }

        var password = Templates.Read(auth.Required("Password"), Escapes.None);
        Templates.KeepSecret(password.Constant);
        return Template.Join(Templates.Read(auth.Required("User"), Escapes.None), ":", password).Select(Basic);
    }

    private OAuthClient ReadOAuth(Fields auth)
    {
        // An application that signs its users in need not have a secret of its own.
        var hasUser = (auth["User"] ?? auth["Password"]) is not null;
        var secretField = hasUser ? auth["ClientSecret"] : auth.Required("ClientSecret");
        var secret = secretField is null ? null : Templates.ReadFixed(secretField);
        var password = hasUser ? Templates.Read(auth.Required("Password"), Escapes.None) : null;
        Templates.KeepSecret(secret);
        Templates.KeepSecret(password?.Constant);
        return new OAuthClient
        {
            TokenUri = context.Urls.Read(auth.Required("TokenUri")).Example
                ?? throw auth.Owner.Error("TokenUri must be fixed."),
            Id = Templates.ReadFixed(auth.Required("ClientId")),
            Secret = secret,
            User = hasUser ? Templates.Read(auth.Required("User"), Escapes.None) : null,
            Password = password,
            Scope = auth["Scope"] is { } scope ? string.Join(' ', scope.Items().Select(Templates.ReadFixed)) : null,
            Audience = auth["Audience"] is { } audience ? Templates.ReadFixed(audience) : null,
            Parameters = OAuthParameterReader.Read(auth["Parameters"], Templates),
        };
    }
}
