using System.Diagnostics.CodeAnalysis;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Plans;
using PerfOps.Platforms;

namespace PerfOps.Protocols.Http.Connections;

/// <summary>Which servers both HTTP clients trust, and the certificate that they show.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore's wait handle is never made.")]
internal sealed class TlsSettings(ConnectionSettings connection)
{
    // A handshake under way holds three times the memory of an open connection. This many keep a processor busy even
    // when the server is a fifth of a second away.
    private const int MaxHandshakesPerProcessor = 128;

    private readonly SemaphoreSlim handshakes = new(MaxHandshakesPerProcessor * Environment.ProcessorCount);
    private readonly Lazy<SslStreamCertificateContext?> identity = new(() =>
        connection.Certificate is { } own
            ? SslStreamCertificateContext.Create(own, connection.CertificateIssuers, offline: true)
            : null
    );

    private readonly Lazy<X509Certificate2Collection> authorities = new(() =>
        CertificateValidator.ReadAuthorities(connection.CaFile!)
    );

    public bool HasIdentity => connection.Certificate is not null;

    /// <param name="withIdentity">False for another origin than the plan's, which must not see the certificate.</param>
    [SuppressMessage("Security", "CA5359", Justification = "Validate refuses a certificate by throwing.")]
    public SslClientAuthenticationOptions CreateOptions(bool withIdentity)
    {
        var isCheckedByUs = connection.SkipCertificateCheck || connection.CaFile is not null;
        return new SslClientAuthenticationOptions
        {
            RemoteCertificateValidationCallback = isCheckedByUs ? Validate : null,
            ClientCertificateContext = withIdentity ? identity.Value : null,
        };
    }

    /// <param name="name">The name that the server's certificate must hold.</param>
    public async Task HandshakeAsync(SslStream stream, string name, bool withIdentity, CancellationToken stop)
    {
        var options = CreateOptions(withIdentity);
        options.TargetHost = name;
        await handshakes.WaitAsync(stop);
        try
        {
            await stream.AuthenticateAsClientAsync(options, stop);
            OpenSslBuffers.ReleaseWhenEmpty(stream);
        }
        finally
        {
            handshakes.Release();
        }
    }

    // The system's authorities stay trusted, since a journey may also visit a public host.
    private bool Validate(object sender, X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        if (connection.SkipCertificateCheck || errors == SslPolicyErrors.None)
        {
            return true;
        }

        // Returning false would lose the reason.
        if (certificate is null || errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
        {
            throw new AuthenticationException("Its certificate is for another name.");
        }

        if (!CertificateValidator.IsIssuedBy(authorities.Value, certificate, sent))
        {
            throw new AuthenticationException("Its certificate has expired, or is not from the authority in CaFile.");
        }

        return true;
    }
}
