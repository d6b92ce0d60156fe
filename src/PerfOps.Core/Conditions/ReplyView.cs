using System.Text.Json;

namespace PerfOps.Conditions;

/// <summary>
/// A reply or a message of any protocol, as conditions and extractions see it. Disposing it only frees what was parsed,
/// so a later condition can still read it.
/// </summary>
internal abstract class ReplyView : IDisposable
{
    private JsonDocument? json;

    /// <exception cref="InvalidDataException">It is too large, or cannot be unpacked.</exception>
    public abstract string Text { get; }

    public TimeSpan Duration { get; set; }

    public virtual string? Status => null;

    /// <summary>The address that answered, after any redirects.</summary>
    public virtual string? Url => null;

    /// <summary>The type of a server-sent event.</summary>
    public virtual string? EventName => null;

    /// <exception cref="JsonException">The body is not JSON.</exception>
    public JsonElement Json => (json ??= ParseJson()).RootElement;

    /// <summary>The body as the CSS selectors have parsed it. Its type would load their library in every run.</summary>
    public object? Html { get; set; }

    /// <summary>The same for the XPath selectors.</summary>
    public object? Xml { get; set; }

    /// <summary>The headers of the request and of the reply, as far as they are kept, to find secrets in.</summary>
    public virtual IEnumerable<KeyValuePair<string, string>> KnownHeaders => [];

    public virtual string? Header(string name) => null;

    public virtual string? Cookie(string name) => null;

    public void Dispose()
    {
        json?.Dispose();
        json = null;
        Html = null;
        Xml = null;
    }

    protected virtual JsonDocument ParseJson() => JsonDocument.Parse(Text);
}
