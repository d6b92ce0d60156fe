namespace PerfOps.Protocols.Http.Cookies;

/// <summary>Why a browser would not keep a cookie.</summary>
internal enum CookieRefusal
{
    TooLarge,
    ControlCharacter,
    ForeignDomain,
    InsecureConnection,
    BrokenPrefix,
}
