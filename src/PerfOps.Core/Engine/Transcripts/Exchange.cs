using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Engine.Transcripts;

/// <summary>
/// One request and its reply as text, with their secrets still in them. It is a class, since the text form of a record
/// would show those.
/// </summary>
internal sealed class Exchange
{
    /// <summary>How much of a body a sample is made from.</summary>
    public const int SampleLength = 8 * 1024;

    /// <summary>How much of a body a transcript keeps.</summary>
    public const int TranscriptLength = 256 * 1024;

    private readonly List<string> variableSecrets = [];

    public string? Method { get; set; }

    public string? Uri { get; set; }

    public List<KeyValuePair<string, string>> RequestHeaders { get; } = [];

    public string? RequestBody { get; set; }

    public string? Status { get; set; }

    public List<KeyValuePair<string, string>> ResponseHeaders { get; } = [];

    public string? ResponseBody { get; set; }

    /// <summary>Null when it is that of its step.</summary>
    public TimeSpan? Duration { get; set; }

    /// <summary>Notes the credentials among the variables that the request could use.</summary>
    public Exchange Knowing(IEnumerable<KeyValuePair<string, object?>> variables)
    {
        variableSecrets.AddRange(variables.SelectMany(VariableSecrets.In));
        return this;
    }

    /// <summary>Notes values that are known to be secrets.</summary>
    public Exchange Knowing(IEnumerable<string> secrets)
    {
        variableSecrets.AddRange(secrets);
        return this;
    }

    /// <summary>Shows a mask the places in which secrets may stand.</summary>
    public void Teach(SecretMask mask)
    {
        mask.Keep(variableSecrets);
        mask.Learn(RequestHeaders.Concat(ResponseHeaders), Uri, RequestBody, ResponseBody);
    }
}
