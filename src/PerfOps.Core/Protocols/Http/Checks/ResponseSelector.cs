namespace PerfOps.Protocols.Http.Checks;

/// <summary>A place in a response from which a value is read.</summary>
internal abstract record ResponseSelector
{
    /// <summary>The variables that its own placeholders need.</summary>
    public virtual IReadOnlyList<string> Variables => [];
}
