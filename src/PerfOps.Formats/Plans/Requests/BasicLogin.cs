namespace PerfOps.Formats.Plans.Requests;

/// <summary>The user and password of Basic authentication.</summary>
internal sealed record BasicLogin(string User, string Password);
