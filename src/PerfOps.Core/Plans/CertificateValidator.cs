using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Storage;

namespace PerfOps.Plans;

/// <summary>Judges a server's certificate, by the system's authorities or by a private one.</summary>
internal static class CertificateValidator
{
    public const string Key = "CaFile";

    /// <returns>The same path.</returns>
    public static string Check(string path)
    {
        ReadAuthorities(path);
        return path;
    }

    public static X509Certificate2Collection ReadAuthorities(string path)
    {
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPem(TextFile.Read(path));
        }
        catch (CryptographicException)
        {
            found.Clear();
        }

        if (found.Count == 0)
        {
            throw new PerfOpsException("the file holds no certificate in PEM form.");
        }

        return found;
    }

    public static bool Trusts(
        this ConnectionSettings connection,
        string? caFile,
        X509Certificate? certificate,
        X509Chain? sent,
        SslPolicyErrors errors
    )
    {
        if (connection.SkipCertificateCheck || caFile is null || certificate is null)
        {
            return connection.SkipCertificateCheck || errors == SslPolicyErrors.None;
        }

        var isRightName = (errors & ~SslPolicyErrors.RemoteCertificateChainErrors) == SslPolicyErrors.None;
        return isRightName && IsIssuedBy(ReadAuthorities(caFile), certificate, sent);
    }

    /// <param name="sent">Holds the intermediate certificates that the server sent.</param>
    public static bool IsIssuedBy(X509Certificate2Collection authorities, X509Certificate certificate, X509Chain? sent)
    {
        using var chain = new X509Chain();
        using var leaf = new X509Certificate2(certificate);
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        return chain.Build(leaf);
    }
}
