namespace PerfOps.Diagnosis.Profiles;

/// <summary>One method on a stack.</summary>
/// <param name="Name">
/// With lambdas and the state machines of async methods folded into the method that holds them.
/// </param>
/// <param name="Library">The assembly or package that it is from; null for the user's own code.</param>
/// <param name="Location">Its file, and where that is known its line.</param>
internal sealed record ProfileFrame(string Name, string? Library, string? Location = null)
{
    /// <summary>The library of a frame that belongs to the language itself, such as a lock or a list.</summary>
    public const string Core = "the runtime";

    public bool IsOwn => Library is null;
}
