using PerfOps.Parsing;

namespace PerfOps.Messaging.Abstractions;

/// <summary>
/// Which of the settings that all brokers share one of them honours. The table in the manual is made from it.
/// </summary>
/// <param name="Lacks">The settings that it does not.</param>
internal sealed record BrokerSupport(string Name, params string[] Lacks)
{
    public const string Prefetch = "Prefetch";
    public const string ContentType = "ContentType";
    public const string User = "A user and password";
    public const string Token = "A token";
    public const string Certificate = "A client certificate";
    public const string Trust = "CaFile";
    public const string SeveralHosts = "Several hosts in the URL";
    public const string Path = "A path in the URL";

    public static readonly string[] Settings =
    [
        Prefetch,
        ContentType,
        User,
        Token,
        Certificate,
        Trust,
        SeveralHosts,
        Path,
    ];

    /// <param name="stated">Where the user has given the setting; null if nowhere.</param>
    public void Require(string setting, Field? stated)
    {
        if (stated is not null && Lacks.Contains(setting))
        {
            throw stated.Error($"{Name} would ignore this. {setting} cannot be given for it.");
        }
    }
}
