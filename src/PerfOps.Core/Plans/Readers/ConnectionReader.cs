using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using PerfOps.Parsing;
using PerfOps.Storage;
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
        var kind = auth is null
            ? null
            : diagnostics.Try(() =>
                auth.OneOf("Bearer", "User", "TokenUri")?.Key
                ?? throw auth.Owner.Error("give Bearer, or User, or TokenUri.")
            );
        var version = diagnostics.Try(() =>
            context.Setting("HttpVersion")?.Choice("HTTP version", ["1.1", "2", "2.0"])
        );
        return new ConnectionSettings
        {
            Permits = context.Permits,
            HttpVersion = version is "2" or "2.0" ? new(2, 0) : new(1, 1),
            HttpEngine = context.Read("Engine", field => field.Choice<HttpEngine>("engine")) ?? HttpEngine.Auto,
            SkipCertificateCheck = context.Read("SkipCertificateCheck", field => field.Boolean()) ?? false,
            UseDefaultCredentials = context.Read("UseDefaultCredentials", field => field.Boolean()) ?? false,
            Certificate = diagnostics.Try(() =>
                context.Setting("Certificate") is { } field ? ReadCertificate(field) : null
            ),
            Proxy = diagnostics.Try(() => context.Setting("Proxy") is { } field ? context.Urls.ReadFixed(field) : null),
            Authorization = kind is "Bearer" or "User" ? diagnostics.Try(() => ReadAuthorization(auth!)) : null,
            OAuth = kind is "TokenUri" ? diagnostics.Try(() => ReadOAuth(auth!)) : null,
        };
    }

    private Template ReadAuthorization(Fields auth)
    {
        if (auth["Bearer"] is { } token)
        {
            return Template.Join("Bearer ", Templates.ReadWhole(token, Escapes.Header));
        }

        var password = Templates.Read(auth.Required("Password"), Escapes.None);
        Templates.KeepSecret(password.Constant);
        return Template.Join(Templates.Read(auth.Required("User"), Escapes.None), ":", password).Select(Basic);
    }

    private OAuthClient ReadOAuth(Fields auth)
    {
        var secret = Templates.ReadFixed(auth.Required("ClientSecret"));
        Templates.KeepSecret(secret);
        return new OAuthClient
        {
            TokenUri = context.Urls.Read(auth.Required("TokenUri")).Example
                ?? throw auth.Owner.Error("TokenUri must be fixed."),
            Id = Templates.ReadFixed(auth.Required("ClientId")),
            Secret = secret,
            Scope = auth["Scope"] is { } scope ? string.Join(' ', scope.Items().Select(Templates.ReadFixed)) : null,
            Audience = auth["Audience"] is { } audience ? Templates.ReadFixed(audience) : null,
        };
    }

    private X509Certificate2 ReadCertificate(Field field)
    {
        var certificate = field.Node is ObjectNode { Value: X509Certificate2 given } ? given : OpenCertificate(field);

        if (!certificate.HasPrivateKey)
        {
            throw field.Error("the certificate has no private key.");
        }

        return certificate;
    }

    private X509Certificate2 OpenCertificate(Field field)
    {
        var fields =
            field.Node is MapNode
                ? field.Map(PlanKeys.Certificate, context.Diagnostics)
                : new Fields(field, [("File", field)]);
        var bytes = context.Open(fields.Required("File"), TextFile.ReadBytes);
        var password = fields["Password"] is { } stated ? Templates.ReadFixed(stated) : null;
        try
        {
            if (bytes.AsSpan().IndexOf("-----BEGIN"u8) < 0)
            {
                return X509CertificateLoader.LoadPkcs12(bytes, password);
            }

            var text = Encoding.UTF8.GetString(bytes);
            var key = fields["KeyFile"] is { } keyFile ? context.Open(keyFile, path => TextFile.Read(path)) : text;
            using var loaded = password is null
                ? X509Certificate2.CreateFromPem(text, key)
                : X509Certificate2.CreateFromEncryptedPem(text, key, password);

            // Windows cannot use a key for TLS that lives only in memory.
            return X509CertificateLoader.LoadPkcs12(loaded.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw field.Error($"the certificate cannot be opened. {error.Message}");
        }
    }
}
