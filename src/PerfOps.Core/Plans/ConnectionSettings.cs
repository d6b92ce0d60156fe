using System.Security.Cryptography.X509Certificates;
using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>
/// How requests reach the target and prove who sends them. No record, whose text form would show secrets.
/// </summary>
internal sealed class ConnectionSettings
{
    public Version HttpVersion { get; init; } = new(1, 1);

    public HttpEngine HttpEngine { get; init; }

    public bool SkipCertificateCheck { get; init; }

    public bool UseDefaultCredentials { get; init; }

    /// <summary>Whether each request to the plan's own origin starts a W3C trace.</summary>
    public bool SendsTraceparent { get; init; }

    public X509Certificate2? Certificate { get; init; }

    /// <summary>The intermediate certificates that go with <see cref="Certificate"/>.</summary>
    public X509Certificate2Collection CertificateIssuers { get; init; } = [];

    /// <summary>A PEM file of private authorities to trust.</summary>
    public string? CaFile { get; init; }

    /// <summary>May hold a user and a password.</summary>
    public Uri? Proxy { get; init; }

    /// <summary>The header for bearer or basic authentication.</summary>
    public Template? Authorization { get; init; }

    public OAuthClient? OAuth { get; init; }

    public AwsCredentials? Aws { get; init; }

    /// <summary>Whether a host and port may be connected to; null when any may.</summary>
    public Func<string, int, bool>? Permits { get; init; }
}
