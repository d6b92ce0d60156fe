using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using PerfOps.Parsing;
using PerfOps.Storage;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a client certificate from a PKCS #12 or PEM file, with the intermediates in that file.</summary>
internal sealed class CertificateReader(PlanContext context)
{
    /// <returns>The certificate that has the private key, and then the others.</returns>
    public List<X509Certificate2> Read(Field field)
    {
        var all = field.Node is ObjectNode { Value: X509Certificate2 given } ? [given] : Open(field);
        var own = all.FirstOrDefault(certificate => certificate.HasPrivateKey)
            ?? throw field.Error("the certificate has no private key.");
        return [own, .. all.Where(certificate => certificate.Thumbprint != own.Thumbprint)];
    }

    private X509Certificate2Collection Open(Field field)
    {
        var fields =
            field.Node is MapNode
                ? field.Map(PlanKeys.Certificate, context.Diagnostics)
                : new Fields(field, [("File", field)]);
        var bytes = context.Open(fields.Required("File"), TextFile.ReadBytes);
        var password = fields["Password"] is { } stated ? context.Templates.ReadFixed(stated) : null;
        try
        {
            if (bytes.AsSpan().IndexOf("-----BEGIN"u8) < 0)
            {
                return X509CertificateLoader.LoadPkcs12Collection(bytes, password);
            }

            var text = Encoding.UTF8.GetString(bytes);
            var key = fields["KeyFile"] is { } keyFile ? context.Open(keyFile, path => TextFile.Read(path)) : text;
            return OfPem(text, key, password);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw field.Error($"the certificate cannot be opened. {error.Message}");
        }
    }

    private static X509Certificate2Collection OfPem(string certificates, string key, string? password)
    {
        using var own = password is null
            ? X509Certificate2.CreateFromPem(certificates, key)
            : X509Certificate2.CreateFromEncryptedPem(certificates, key, password);

        // Windows cannot use a key for TLS that lives only in memory.
        X509Certificate2Collection all = [X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null)];
        all.ImportFromPem(certificates);
        return all;
    }
}
