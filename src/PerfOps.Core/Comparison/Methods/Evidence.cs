namespace PerfOps.Comparison.Methods;

/// <summary>How far a worsening stands out from the noise.</summary>
internal enum Evidence
{
    /// <summary>It is well within the noise.</summary>
    None,

    /// <summary>It may be real.</summary>
    Suspect,

    /// <summary>Chance does not explain it.</summary>
    Sure,
}
