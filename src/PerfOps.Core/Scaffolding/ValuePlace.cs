namespace PerfOps.Scaffolding;

/// <summary>Where a value stands in a request.</summary>
internal enum ValuePlace
{
    Path,
    Query,
    Header,

    /// <summary>A field of a form, or a value in JSON.</summary>
    Field,

    /// <summary>A whole body that has no fields.</summary>
    Text,
}
